/* The daemon's life: start, reload on SIGHUP, stop on SIGTERM or SIGINT. */
#pragma once

#include "config/config.h"

/* Takes over `config`, which came from `path` unless that is NULL. Returns the exit status. */
int server_run(struct config *config, const char *path);
