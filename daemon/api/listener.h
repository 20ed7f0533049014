/* One listening socket, whatever is spoken on it. */
#pragma once

#include "config/config.h"

/* Takes over `fd`, which is non-blocking. `peer` has no family on a Unix socket. It may not free
 * the listener. */
typedef void accepted_callback(void *context, int fd, const union address *peer);

struct listener;

/* Listens at `path` or, if that is NULL, at `address`, using systemd's socket if it has passed one.
 * Accepts nothing before listener_start. Returns 0, or a negative errno after logging why. */
int listener_open(const char *path, const union address *address, accepted_callback *accepted,
                  void *context, struct listener **out);

/* The same for a socket that systemd has passed, wherever it is. */
int listener_adopt(int fd, accepted_callback *accepted, void *context, struct listener **out);

/* Gives a socket file of our own making the configured group and mode. Returns as listener_open. */
int listener_set_rights(struct listener *listener, const struct config *config);

void listener_start(struct listener *listener);

/* Whether this is the one that listener_open would make. */
bool listener_is_at(const struct listener *listener, const char *path,
                    const union address *address);

/* Accepts NULL. */
void listener_close(struct listener *listener);
