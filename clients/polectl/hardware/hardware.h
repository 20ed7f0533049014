/* The subcommands that work on the hardware itself, with no daemon. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand ports_command, probe_command, selftest_command, drivers_command,
    device_command, sim_command;
