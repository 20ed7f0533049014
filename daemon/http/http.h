/* The HTTP port: browser tills, the dashboard and monitoring. */
#pragma once

#include "daemon/api/transport.h"

extern const struct transport http_transport;

/* Adds whatever would keep the port from opening, short of binding it. `path` names the
 * configuration. */
void http_check(const struct config *config, const char *path, struct mistakes *mistakes);
