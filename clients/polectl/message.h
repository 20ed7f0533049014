/* The subcommands that send one message each. */
#pragma once

#include "clients/polectl/command.h"

extern const struct subcommand price_command, total_command, banner_command, ticker_command,
    text_command, alert_command, idle_command, clear_command, set_command, glyph_command,
    ping_command, auth_command;

/* Sends the message whose type is the command's name, and whose fields are its parameters. */
int message_run(const struct call *call);
