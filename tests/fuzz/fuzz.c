#include "tests/fuzz/fuzz.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

void fuzz_fail(const char *file, int line, const char *condition)
{
    /* On stdout, since the daemon's log has stderr closed. */
    printf("%s:%d: not true: %s\n", file, line, condition);
    fflush(stdout);
    abort();
}

const char *scratch_folder(void)
{
    static char folder[PATH_MAX];

    if (!*folder) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/poled-fuzz-XXXXXX", parent ? parent : "/tmp");
        REQUIRE(mkdtemp(folder));
    }
    return folder;
}

const char *scratch_path(const char *name)
{
    static char path[PATH_MAX];

    snprintf(path, sizeof path, "%s/%s", scratch_folder(), name);
    return path;
}

const char *scratch_write(const char *name, const void *data, size_t size)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");

    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    return path;
}

static void require_one_line_of_text(const char *line)
{
    while (*line) {
        int32_t c;
        ssize_t size = utf8proc_iterate((const uint8_t *)line, -1, &c);
        REQUIRE(size > 0 && utf8proc_category(c) != UTF8PROC_CATEGORY_CC);
        line += size;
    }
}

void require_explained(int error, struct mistakes *mistakes)
{
    REQUIRE((error != 0) == (mistakes->count > 0));
    for (size_t i = 0; i < mistakes->kept; i++)
        require_one_line_of_text(mistakes->lines[i]);
    mistakes_clear(mistakes);
}
