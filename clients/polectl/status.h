/* The subcommands that ask how the displays are: for people, and for monitoring systems. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand status_command, health_command;
