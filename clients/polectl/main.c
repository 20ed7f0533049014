/* polectl: poled's command line. */
#include <stdlib.h>

#include "clients/polectl/call.h"
#include "clients/polectl/help.h"
#include "clients/polectl/terminal.h"

static int refuse(const struct subcommand *command)
{
    fprintf(stderr, "Try \"polectl %s%s--help\".\n", command ? command->name : "",
            command ? " " : "");
    return command && command->usage_status ? command->usage_status : EXIT_USAGE;
}

static int run(const struct call *call)
{
    if (call_flag(call, "version")) {
        puts("polectl " POLED_VERSION);
        return EXIT_SUCCESS;
    }
    if (call_flag(call, "help")) {
        help_print(stdout, call->command);
        return EXIT_SUCCESS;
    }
    if (!call->command) {
        help_print(stderr, NULL);
        return EXIT_USAGE;
    }
    return call->command->run(call);
}

int main(int argc, char **argv)
{
    setvbuf(stderr, NULL, _IOLBF, 0);
    struct call call;
    int status = call_parse(&call, argc, argv) ? refuse(call.command) : run(&call);
    call_clear(&call);
    if (fflush(stdout) || ferror(stdout)) {
        complain("cannot write the output");
        return status ? status : EXIT_FAILURE;
    }
    return status;
}
