#include "clients/polectl/terminal.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

static utf8proc_int32_t take_printable(const char **text)
{
    utf8proc_int32_t character;
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)*text, strnlen(*text, 4), &character);
    *text += MAX(size, 1);
    if (size < 0 || utf8proc_category(character) == UTF8PROC_CATEGORY_CC)
        return REPLACEMENT_CHARACTER;
    return character;
}

int terminal_width(const char *text)
{
    int width = 0;
    while (*text)
        width += utf8proc_charwidth(take_printable(&text));
    return width;
}

void terminal_print(FILE *out, const char *text, int width)
{
    int padding = width - terminal_width(text);
    while (*text) {
        uint8_t bytes[4];
        fwrite(bytes, 1, utf8proc_encode_char(take_printable(&text), bytes), out);
    }
    fprintf(out, "%*s", MAX(padding, 0), "");
}

void terminal_print_line(FILE *out, const char *text)
{
    terminal_print(out, text, 0);
    fputc('\n', out);
}

void complain(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fflush(stdout);
    fputs("polectl: ", stderr);
    terminal_print_line(stderr, text);
}

int complain_of_memory(void)
{
    complain("out of memory");
    return EXIT_FAILURE;
}

bool terminal_is_capable(FILE *out)
{
    const char *name = getenv("TERM");
    return name && strcmp(name, "dumb") != 0 && isatty(fileno(out));
}

void terminal_colour(FILE *out, enum colour colour)
{
    static const char *const codes[] = {
        [PLAIN] = "0",    [GLOW] = "0;1;96;40", [FAINT] = "0;2",
        [GREEN] = "0;32", [YELLOW] = "0;33",    [RED] = "0;31",
    };
    const char *no_colour = getenv("NO_COLOR");
    if (!(no_colour && *no_colour) && terminal_is_capable(out))
        fprintf(out, "\033[%sm", codes[colour]);
}
