/* libmicrohttpd misses the end of a connection if it comes together with the last bytes, and would
 * keep the connection for its whole timeout. This sees the end, and cuts the timeout short. */
#pragma once

#include <microhttpd.h>

#include "daemon/loop/loop.h"

struct hangups;

/* `wake` is deferred when a timeout has changed. NULL when out of memory or descriptors. */
struct hangups *hangups_new(struct deferred *wake);
void hangups_free(struct hangups *hangups);

/* Until the socket `fd` is closed. */
void hangups_watch(struct hangups *hangups, struct MHD_Connection *connection, int fd);
