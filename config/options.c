/* A command line in place of a file: it becomes two sections, which are read like any others. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/sections.h"

static bool may_write_in(const char *folder)
{
    return faccessat(AT_FDCWD, folder, W_OK | X_OK, AT_EACCESS) == 0;
}

/* The first place where this user can make a socket. Clients look in the same order. */
static void choose_socket(char out[PATH_MAX])
{
    const char *own = getenv("XDG_RUNTIME_DIR");

    if (may_write_in(DEFAULT_SOCKET_FOLDER) || (errno == ENOENT && may_write_in("/run")))
        snprintf(out, PATH_MAX, DEFAULT_SOCKET);
    else if (own && *own == '/' && may_write_in(own))
        snprintf(out, PATH_MAX, "%s/poled.sock", own);
    else
        snprintf(out, PATH_MAX, "/tmp/poled-%u.sock", getuid());
}

/* Starts `section` with `fallback`, which an option of the same key then outranks. */
static void fill_section(struct ini_section *section, struct ini_entry fallback,
                         const struct config_option *options, size_t count)
{
    section->entries[section->entry_count++] = fallback;
    for (size_t i = 0; i < count; i++)
        if (strcmp(options[i].section, section->kind) == 0)
            section->entries[section->entry_count++] =
                (struct ini_entry){options[i].key, .value = options[i].value};
}

int config_from_options(const struct config_option *options, size_t count, struct config **out,
                        struct mistakes *mistakes)
{
    struct reading reading = reading_start("command line", mistakes);
    struct ini_entry *entries = calloc(2 * (count + 1), sizeof *entries);
    char socket[PATH_MAX];

    if (!entries)
        return reading_finish(&reading, -ENOMEM);
    struct ini_section sections[] = {
        {"daemon", "", .entries = entries},
        {"display", "main", .entries = entries + count + 1},
    };
    choose_socket(socket);
    fill_section(&sections[0], (struct ini_entry){"socket", .value = socket}, options, count);
    fill_section(&sections[1], (struct ini_entry){"device", .value = "sim"}, options, count);

    struct ini ini = {.sections = sections, .section_count = ARRAY_SIZE(sections)};
    int error = config_build(&reading, &ini, ".", out);
    free(entries);
    return error;
}
