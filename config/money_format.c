#include "config/money_format.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "config/scan.h"
#include "proto/text/normalise.h"

#define DIGITS "0123456789"
#define EXPECTED "expected an example whose whole part is 1234 or 1234567, such as $1,234.56"

#define NOT_TEXT "the currency sign holds a character that is not text"
#define TOO_LONG "the currency sign is too long for a display"

enum { MAX_DECIMALS = 4, EXAMPLE_SIZE = 128 };

int32_t money_plain_character(int32_t c)
{
    utf8proc_category_t category = utf8proc_category(c);

    if (category == UTF8PROC_CATEGORY_ZS || c == '\t')
        return ' ';
    /* A soft hyphen may have been meant as a minus. */
    if (category == UTF8PROC_CATEGORY_CF && c != 0xAD)
        return 0;
    if (c == 0x060C || c == 0x2E41 || c == 0xFF0C)
        return ',';
    return c == 0xFF0E ? '.' : normalise_numeral(c);
}

static const char *copy_plainly(const char *text, char out[EXAMPLE_SIZE])
{
    size_t size = 0;

    while (*text) {
        int32_t c;
        ssize_t width = utf8proc_iterate((const uint8_t *)text, -1, &c);
        if (width < 0 || (c != '\t' && utf8proc_category(c) == UTF8PROC_CATEGORY_CC))
            return NOT_TEXT;
        if (size + sizeof c >= EXAMPLE_SIZE)
            return TOO_LONG;
        text += width;
        if ((c = money_plain_character(c)) && (c != ' ' || size > 0))
            size += utf8proc_encode_char(c, (uint8_t *)out + size);
    }
    while (size > 0 && out[size - 1] == ' ')
        size--;
    out[size] = '\0';
    return NULL;
}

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
        } else if (*next == *wanted ||
                   (!wanted[1] && *next == *wanted + 1 && !strpbrk(next + 1, DIGITS))) {
            next++; /* with no decimals, a formatter rounds 1234.56 up */
        } else {
            return false;
        }
    }
    *at = next;
    out->group = group;
    out->indian = strcmp(pattern, "12_34_567") == 0;
    out->groups_from_five = strcmp(pattern, "12_345") == 0;
    return true;
}

static const char *scan_number(const char **at, struct money_format *out)
{
    static const char *const patterns[] = {"1_234_567", "12_34_567", "1234567",
                                           "12_345",    "1_234",     "1234"};
    size_t i = 0;
    int fraction;

    while (!scan_whole_part(at, patterns[i], out))
        if (++i == ARRAY_SIZE(patterns))
            return EXPECTED;

    out->point = out->group == '.' ? ',' : '.';
    /* The escudo's sign stands in place of the point. */
    if ((**at != '.' && **at != ',' && **at != '$') || !isdigit((uint8_t)(*at)[1]))
        return NULL;
    out->point = *(*at)++;
    if (out->point == out->group)
        return "the decimal point and the grouping mark must differ";
    int decimals = scan_digits(at, &fraction);
    out->decimals = decimals;
    return decimals > MAX_DECIMALS ? "a format has at most 4 decimals" : NULL;
}

const char *money_format_parse(const char *example, struct money_format *out)
{
    struct money_format format = {0};
    char plain[EXAMPLE_SIZE];
    const char *wrong = copy_plainly(example, plain);

    if (wrong)
        return wrong;
    size_t prefix_size = strcspn(plain, DIGITS);
    const char *suffix = plain + prefix_size;
    if ((wrong = scan_number(&suffix, &format)))
        return wrong;
    if (strpbrk(suffix, DIGITS))
        return EXPECTED;
    if (memchr(plain, '-', prefix_size))
        return "expected an example without a minus sign";
    if (prefix_size >= MONEY_AFFIX_SIZE || strlen(suffix) >= MONEY_AFFIX_SIZE)
        return TOO_LONG;
    memcpy(format.prefix, plain, prefix_size);
    memcpy(format.suffix, suffix, strlen(suffix));
    *out = format;
    return NULL;
}

bool money_format_equal(const struct money_format *a, const struct money_format *b)
{
    return a->group == b->group && a->point == b->point && a->indian == b->indian &&
           a->groups_from_five == b->groups_from_five && a->decimals == b->decimals &&
           strcmp(a->prefix, b->prefix) == 0 && strcmp(a->suffix, b->suffix) == 0;
}
