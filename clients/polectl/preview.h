/* polectl preview: a slide file as a display would show it, with no daemon. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand preview_command;
