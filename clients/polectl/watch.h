/* The subcommands that follow the daemon's events. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand watch_command, subscribe_command;
