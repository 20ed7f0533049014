#include <string.h>

#include "clients/polectl/command.h"
#include "clients/polectl/hardware/hardware.h"
#include "clients/polectl/help.h"
#include "clients/polectl/message.h"
#include "clients/polectl/preview.h"
#include "clients/polectl/send.h"
#include "clients/polectl/status.h"
#include "clients/polectl/terminal.h"
#include "clients/polectl/watch.h"
#include "config/suggest.h"

const struct subcommand *const commands[] = {
    /* Messages. */
    &price_command,
    &total_command,
    &banner_command,
    &ticker_command,
    &text_command,
    &alert_command,
    &idle_command,
    &clear_command,
    &playlist_command,
    &set_command,
    &glyph_command,
    &send_command,
    /* Looking at the daemon. */
    &status_command,
    &health_command,
    &watch_command,
    &subscribe_command,
    &ping_command,
    &auth_command,
    /* Hardware, with no daemon. */
    &ports_command,
    &probe_command,
    &selftest_command,
    &drivers_command,
    &device_command,
    &sim_command,
    &preview_command,
    &help_command,
    NULL,
};

const struct parameter global_options[] = {
    {"socket", "ADDRESS", .help = "poled's socket, or host:port (or set POLED_ADDRESS)",
     .letter = 's'},
    {"display", "NAME", .help = "a display, a group or *; may be repeated", .letter = 'd'},
    {"token-file", "FILE", .help = "sign in with the token in FILE (or set POLED_TOKEN)"},
    {"timeout", "SECONDS", .help = "how long to wait for poled", .type = VALUE_NUMBER},
    {"json", .help = "print JSON, for programs"},
    {"help", .help = "explain a command", .letter = 'h'},
    {"version", .help = "print the version"},
    {0},
};

const struct subcommand *command_find(const char *name)
{
    struct suggestion suggestion = {.typed = name};
    for (const struct subcommand *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0)
            return *command;
        suggestion_offer(&suggestion, (*command)->name);
    }
    if (suggestion_is_close(&suggestion))
        complain("unknown command \"%s\"; did you mean %s?", name, suggestion.nearest);
    else
        complain("unknown command \"%s\"", name);
    return NULL;
}
