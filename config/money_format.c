#include "config/money_format.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "config/scan.h"

#define DIGITS "0123456789"
#define EXPECTED "expected an example whose whole part is 1234 or 1234567, such as $1,234.56"

enum { MAX_DECIMALS = 4 };

/* Returns the mark as money_format holds it, or '\0'. */
static char scan_group_mark(const char **at)
{
    if (scan_space(at))
        return ' ';
    if (SCAN_ANY(at, "'", "’", "‘", "ʼ", "´", "`"))
        return '\'';
    return SCAN_ANY(at, ".", ",") ? (*at)[-1] : '\0';
}

/* In `pattern`, each '_' stands for the same grouping mark. */
static bool scan_whole_part(const char **at, const char *pattern, struct money_format *out)
{
    const char *next = *at;
    char group = '\0';

    for (const char *wanted = pattern; *wanted; wanted++) {
        if (*wanted == '_') {
            char mark = scan_group_mark(&next);
            if (!mark || (group && mark != group))
                return false;
            group = mark;
        } else if (*next++ != *wanted) {
            return false;
        }
    }
    *at = next;
    out->group = group;
    out->indian = pattern[2] == '_';
    return true;
}

static const char *scan_number(const char **at, struct money_format *out)
{
    static const char *const patterns[] = {"1_234_567", "12_34_567", "1234567", "1_234", "1234"};
    size_t i = 0;
    int fraction;

    while (!scan_whole_part(at, patterns[i], out))
        if (++i == ARRAY_SIZE(patterns))
            return EXPECTED;

    out->point = out->group == '.' ? ',' : '.';
    if ((**at != '.' && **at != ',') || !isdigit((uint8_t)(*at)[1]))
        return NULL;
    out->point = *(*at)++;
    if (out->point == out->group)
        return "the decimal point and the grouping mark must differ";
    int decimals = scan_digits(at, &fraction);
    out->decimals = decimals;
    return decimals > MAX_DECIMALS ? "a format has at most 4 decimals" : NULL;
}

/* Copies the text around the number, with every kind of space as a plain one. */
static const char *copy_affix(const char *text, const char *end, char out[MONEY_AFFIX_SIZE])
{
    size_t length = 0;

    while (text < end) {
        int32_t code_point = ' ';
        if (!scan_space(&text)) {
            ssize_t size = utf8proc_iterate((const uint8_t *)text, end - text, &code_point);
            if (size < 0 || utf8proc_category(code_point) == UTF8PROC_CATEGORY_CC)
                return "the currency sign holds a character that is not text";
            text += size;
        }
        uint8_t bytes[4];
        size_t size = utf8proc_encode_char(code_point, bytes);
        if (length + size >= MONEY_AFFIX_SIZE)
            return "the currency sign is too long for a display";
        memcpy(out + length, bytes, size);
        length += size;
    }
    out[length] = '\0';
    return NULL;
}

const char *money_format_parse(const char *example, struct money_format *out)
{
    struct money_format format = {0};

    scan_spaces(&example);
    const char *number = example + strcspn(example, DIGITS), *suffix = number;
    const char *wrong = scan_number(&suffix, &format);
    if (wrong)
        return wrong;
    if (strpbrk(suffix, DIGITS))
        return EXPECTED;
    if (memchr(example, '-', number - example))
        return "expected an example without a minus sign";

    const char *end = suffix + strlen(suffix);
    while (end > suffix && end[-1] == ' ')
        end--;
    wrong = copy_affix(example, number, format.prefix);
    if (!wrong)
        wrong = copy_affix(suffix, end, format.suffix);
    if (!wrong)
        *out = format;
    return wrong;
}
