/* A client on a stream socket: lines in, replies out, and patience if it never reads. */
#pragma once

#include "daemon/api/crowd.h"
#include "daemon/api/session.h"

/* Takes over a non-blocking socket, and serves it as one of the crowd or turns it away. */
void connection_open(struct crowd *crowd, int fd, const struct origin *origin, arrival since);
