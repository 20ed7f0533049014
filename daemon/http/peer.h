/* One HTTP connection, and the limits that keep strangers from crowding out tills. */
#pragma once

#include <microhttpd.h>

#include "daemon/http/engine.h"

struct peer {
    struct engine *engine;
    struct MHD_Connection *connection;
    union address address;
    struct list member; /* of its engine */
    struct member seat; /* in the crowd, until it is dropped */
    bool surplus;       /* let in only to be told that there are too many */
    bool suspended, dropped;
};

/* When out of memory, ends the connection and returns NULL. */
struct peer *peer_new(struct engine *engine, struct MHD_Connection *connection);
void peer_free(struct peer *peer);

/* NULL where peer_new failed. */
struct peer *peer_of(struct MHD_Connection *connection);

/* A [client] is behind it, so it is no stranger any more. */
void peer_trust(struct peer *peer);

/* A stranger that has had an answer gets time for another request. */
void peer_renew(struct peer *peer);

/* From inside a callback of the library, which leaves the connection alone until peer_resume.
 * Returns false if it is being closed instead. */
bool peer_suspend(struct peer *peer);
void peer_resume(struct peer *peer);

/* The callback of a site's `stranger_timer`. */
void peer_expire_strangers(void *context);
