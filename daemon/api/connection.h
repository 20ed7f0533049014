/* Clients on stream sockets: lines in, replies out, and patience with those that never read. */
#pragma once

#include "daemon/api/session.h"

/* All of them. */
struct crowd {
    struct api *api;
    struct list members;
    struct list strangers; /* that have yet to sign in, oldest first */
    size_t count, stranger_count;
    size_t long_line_bytes;
};

void crowd_init(struct crowd *crowd, struct api *api);

/* Takes over a non-blocking socket, and serves it or turns it away. */
void crowd_admit(struct crowd *crowd, int fd, const struct origin *origin);

/* After a reload, which may have changed who is admitted. */
void crowd_review(struct crowd *crowd);

/* Applies what has arrived, as far as that is quick, and closes every connection. */
void crowd_dismiss(struct crowd *crowd);

/* How many connections may be open: 4,096, or fewer if that would leave no descriptors for the
 * displays. */
size_t connection_limit(const struct config *config);
