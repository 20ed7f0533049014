#include "tests/unit/config/fixture.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[PATH_MAX];

int scratch_enter(void **state)
{
    char pattern[] = "/tmp/poled-config-XXXXXX";

    (void)state;
    unsetenv("STATE_DIRECTORY");
    return mkdtemp(pattern) && realpath(pattern, folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

int scratch_leave(void **state)
{
    (void)state;
    return nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

void write_file(const char *name, const char *text)
{
    FILE *file = fopen(name, "we");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

const char *scratch_path(const char *name)
{
    static char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

const char *printed(struct mistakes *mistakes)
{
    static char text[1 << 16];
    FILE *stream = fmemopen(text, sizeof text, "w");

    text[0] = '\0';
    mistakes_print(mistakes, stream);
    fclose(stream);
    mistakes_clear(mistakes);
    return text;
}

struct config *load(const char *text)
{
    struct mistakes mistakes = {0};
    struct config *config = NULL;

    write_file("poled.conf", text);
    int error = config_load("poled.conf", 0, &config, &mistakes);
    assert_string_equal(printed(&mistakes), "");
    assert_int_equal(error, 0);
    return config;
}

const char *mistakes_of(const char *text)
{
    struct mistakes mistakes = {0};
    struct config *config = NULL;

    write_file("poled.conf", text);
    if (config_load("poled.conf", 0, &config, &mistakes) == 0)
        fail_msg("this loaded:\n%s", text);
    assert_null(config);
    return printed(&mistakes);
}

void assert_contains(const char *text, const char *part)
{
    if (!text || !strstr(text, part))
        fail_msg("expected \"%s\" in \"%s\"", part, text ? text : "(nothing)");
}
