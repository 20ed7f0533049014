#include "clients/polectl/source.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "clients/polectl/terminal.h"
#include "config/text_file.h"

void mistakes_report(struct mistakes *mistakes)
{
    for (size_t i = 0; i < mistakes->kept; i++)
        complain("%s", mistakes->lines[i]);
    if (mistakes->count > mistakes->kept)
        complain("and %zu more mistakes", mistakes->count - mistakes->kept);
    mistakes_clear(mistakes);
}

static bool source_fail(struct source *source, int error)
{
    complain("%s: cannot be read: %s", source->name, strerror(-error));
    source->error = error;
    return false;
}

static int read_byte(struct source *source)
{
    int byte = source->error ? EOF : getc(source->file);
    if (!source->error && ferror(source->file))
        source_fail(source, -errno);
    return byte;
}

static int take_raw(struct source *source)
{
    if (source->whole)
        return source->whole[source->offset] ? (uint8_t)source->whole[source->offset++] : EOF;
    if (source->ahead_count > 0)
        return source->ahead[ARRAY_SIZE(source->ahead) - source->ahead_count--];
    return read_byte(source);
}

bool source_load(struct source *source)
{
    if (source->whole)
        return true;
    uint8_t *bytes = malloc(TEXT_FILE_MAX_SIZE + 1);
    if (!bytes)
        return source_fail(source, -ENOMEM);
    size_t size = 0;
    for (int byte; size <= TEXT_FILE_MAX_SIZE && (byte = take_raw(source)) != EOF;)
        bytes[size++] = byte;

    struct mistakes mistakes = {0};
    if (size > TEXT_FILE_MAX_SIZE)
        mistakes_add(&mistakes, source->name, 0, "too large: the limit for a file is 4 MiB");
    else if (!source->error)
        text_file_decode(source->name, bytes, size, &source->whole, &mistakes);
    mistakes_report(&mistakes);
    free(bytes);
    return source->whole;
}

bool source_open(struct source *source, const char *path)
{
    bool is_stdin = strcmp(path, "-") == 0;
    *source = (struct source){.name = is_stdin ? "stdin" : path, .last = '\n'};
    source->file = is_stdin ? stdin : fopen(path, "re");
    struct stat status;
    if (!source->file || fstat(fileno(source->file), &status))
        return source_fail(source, -errno);
    source->is_live = !S_ISREG(status.st_mode);

    /* UTF-16 and UTF-32 start with a byte-order mark, or have a zero in their first two bytes. */
    int first = source->ahead[0] = read_byte(source), second = source->ahead[1] = read_byte(source);
    source->ahead_count = 2;
    if (first >= 0xFE || first == 0 || second == 0)
        return source_load(source);
    return !source->error;
}

void source_close(struct source *source)
{
    if (source->file && source->file != stdin)
        fclose(source->file);
    free(source->whole);
}

int source_take(struct source *source)
{
    if (source->repeat) {
        source->repeat = false;
        return source->last;
    }
    int byte = take_raw(source);
    if (byte == '\n' && source->after_return)
        byte = take_raw(source);
    source->after_return = byte == '\r';
    source->line += source->last == '\n';
    source->column = source->last == '\n' ? 1 : MIN(source->column, INT_MAX - 1) + 1;
    return source->last = byte == '\r' ? '\n' : byte;
}

void source_put_back(struct source *source)
{
    source->repeat = true;
}
