/* Help, written from the table of subcommands. */
#pragma once

#include <stdio.h>

#include "clients/polectl/command.h"

extern const struct subcommand help_command;

/* Explains one command, or lists them all if it is NULL. */
void help_print(FILE *out, const struct subcommand *command);
