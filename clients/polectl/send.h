/* The subcommands that send what a file holds. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand send_command, playlist_command;
