/* The message that one display's sale has reached, kept for the next daemon.
 *
 * It lies in a mapped file, so saving it before each reply costs no system call, and it survives
 * even kill -9. It does not survive the machine. */
#pragma once

#include "proto/base.h"

struct snapshot;

/* Keeps what the file holds, if it is sound. Returns 0 or a negative errno. */
int snapshot_open(const char *path, struct snapshot **out);

/* These accept a NULL snapshot, and do nothing with it. */

void snapshot_close(struct snapshot *snapshot);

/* Closes it and removes its file. */
void snapshot_delete(struct snapshot *snapshot);

/* Whether its file is at `path` now. */
bool snapshot_move(struct snapshot *snapshot, const char *path);

/* If there is no room for it, the one before is erased: no price is better than an old one. */
void snapshot_save(struct snapshot *snapshot, const char *message, size_t size, int64_t wall);
void snapshot_erase(struct snapshot *snapshot);

/* The message and the time at which it was saved, or NULL. Valid until the next call. */
const char *snapshot_read(const struct snapshot *snapshot, size_t *size, int64_t *wall);
