/* What tills have asked poled to keep, in one file, so that a change to many displays is atomic.
 *
 * In memory it is an object with a member for each display, which has any of "settings", "glyphs"
 * and "playlist". It is never changed, only replaced, so a thread can write it meanwhile. */
#pragma once

#include <jansson.h>

#include "proto/base.h"

struct store;

/* Loads state.json from `folder`; with no folder, nothing outlives the process. A file that does
 * not parse, or fails `is_sound`, is set aside. NULL when out of memory. */
struct store *store_open(const char *folder, int (*is_sound)(json_t *displays));

/* A write that is under way goes on, but tells nobody. */
void store_close(struct store *store);

json_t *store_displays(const struct store *store);

/* The file's path, or NULL if there is no folder. */
const char *store_path(const struct store *store);

/* What was wrong with the file at the start, or NULL. */
const char *store_trouble(const struct store *store);

/* Whether that trouble keeps anything from being stored. */
bool store_is_locked(const struct store *store);

/* Takes over the reference to `displays`, and makes it current once it is safely on disk. One at a
 * time. Returns 0 if `done` will be called, 1 if there was nothing to wait for, or a negative
 * errno. */
int store_replace(struct store *store, json_t *displays, void (*done)(void *context, int error),
                  void *context);
