#include <string.h>

#include "clients/polectl/command.h"
#include "clients/polectl/help.h"
#include "clients/polectl/terminal.h"

const struct command *const commands[] = {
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

const struct command *command_find(const char *name)
{
    for (const struct command *const *command = commands; *command; command++)
        if (strcmp(name, (*command)->name) == 0)
            return *command;
    complain("unknown command \"%s\"", name);
    return NULL;
}
