#include "daemon/scene/decimal.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"
#define NO_BREAK_SPACE "\u00A0"

enum { SIGNIFICANT_DIGITS = 15 };

bool decimal_is_zero(const struct decimal *decimal)
{
    for (int i = 0; i < decimal->whole + decimal->places; i++)
        if (decimal->digits[i] != '0')
            return false;
    return true;
}

bool decimal_is_positive(const struct decimal *decimal)
{
    return !decimal->negative && !decimal_is_zero(decimal);
}

int decimal_compare(const struct decimal *a, const struct decimal *b)
{
    int order = a->whole - b->whole;

    if (a->negative != b->negative)
        return b->negative - a->negative;
    for (int i = 0; order == 0 && i < a->whole + MAX(a->places, b->places); i++)
        order = (i < a->whole + a->places ? a->digits[i] : '0') -
                (i < b->whole + b->places ? b->digits[i] : '0');
    return a->negative ? -order : order;
}

static bool skip(const char **text, const char *word)
{
    bool found = strncmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

static void skip_spaces(const char **text)
{
    do
        *text += strspn(*text, " \t\r\n");
    while (skip(text, NO_BREAK_SPACE));
}

/* Whether the commas among `size` bytes stand as in 1,234,567 or 12,34,567. */
static bool is_grouped(const char *text, size_t size)
{
    size_t group = strspn(text, DIGITS);
    if (group < 1 || group > 3 || *text == '0')
        return false;
    for (size_t at = group; at < size; at += 1 + group) {
        group = strspn(text + at + 1, DIGITS);
        bool last = at + 1 + group == size;
        if (group != 3 && (last || group != 2))
            return false;
    }
    return true;
}

/* Copies the digits on either side of the point, leaving out commas and leading zeroes. */
static int fill(struct decimal *out, const char *whole, size_t whole_size, const char *fraction,
                size_t places)
{
    /* One place stays free for a carry. */
    const size_t room = DECIMAL_MAX_DIGITS - 1;
    size_t count = 0;

    for (size_t i = 0; i < whole_size; i++) {
        if (whole[i] == ',' || (whole[i] == '0' && count == 0))
            continue;
        if (count == room)
            return -ERANGE;
        out->digits[count++] = whole[i];
    }
    if (count == 0)
        out->digits[count++] = '0';
    if (places > room - count)
        return -ERANGE;
    memcpy(out->digits + count, fraction, places);
    out->whole = count;
    out->places = places;
    out->negative = out->negative && !decimal_is_zero(out);
    return 0;
}

int decimal_parse(const char *text, struct decimal *out)
{
    *out = (struct decimal){0};
    skip_spaces(&text);
    out->negative = skip(&text, "-") || skip(&text, MINUS_SIGN);
    if (!out->negative)
        skip(&text, "+");

    size_t whole = strspn(text, DIGITS ",");
    const char *comma = memchr(text, ',', whole);
    bool has_point = text[whole] == '.';
    bool comma_is_point = comma && !has_point && comma == memrchr(text, ',', whole);
    bool grouped = comma && is_grouped(text, whole);
    if (comma_is_point)
        whole = comma - text;
    else if (comma && !grouped)
        return -EINVAL;

    const char *fraction = text + whole + (has_point || comma_is_point);
    size_t places = strspn(fraction, DIGITS);
    const char *rest = fraction + places;
    skip_spaces(&rest);
    if (*rest || whole + places == 0)
        return -EINVAL;
    return comma_is_point && grouped ? -EDOM : fill(out, text, whole, fraction, places);
}

int decimal_from_double(double value, struct decimal *out)
{
    char scientific[32], plain[2 * DECIMAL_MAX_DIGITS];

    if (!isfinite(value) || value >= 1e30 || value <= -1e30)
        return -ERANGE;
    snprintf(scientific, sizeof scientific, "%.*e", SIGNIFICANT_DIGITS - 1, value);
    int exponent = (int)strtol(strchr(scientific, 'e') + 1, NULL, 10);
    /* Far below any coin, digits are only the dust of a till's own floating-point sums. */
    int places = MIN(MAX(SIGNIFICANT_DIGITS - 1 - exponent, 0), DECIMAL_MAX_DIGITS - 2);
    snprintf(plain, sizeof plain, "%.*f", places, value);

    int error = decimal_parse(plain, out);
    if (error)
        return error;
    if (out->whole > SIGNIFICANT_DIGITS) {
        /* "%f" spelt out the binary value's every digit, so take the rounded ones. */
        const char *mantissa = scientific + out->negative;
        out->whole = exponent + 1;
        memset(out->digits, '0', out->whole);
        out->digits[0] = mantissa[0];
        memcpy(out->digits + 1, mantissa + 2, SIGNIFICANT_DIGITS - 1);
    }
    while (out->places > 0 && out->digits[out->whole + out->places - 1] == '0')
        out->places--;
    out->roundable = true;
    return 0;
}

void decimal_from_integer(long long value, struct decimal *out)
{
    unsigned long long size = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
    *out = (struct decimal){.negative = value < 0};
    out->whole = snprintf(out->digits, sizeof out->digits, "%llu", size);
}

static void increment(struct decimal *decimal)
{
    int count = decimal->whole + decimal->places;

    for (int i = count - 1; i >= 0; i--) {
        if (decimal->digits[i]++ != '9')
            return;
        decimal->digits[i] = '0';
    }
    decimal->digits[count] = '0';
    decimal->digits[0] = '1';
    decimal->whole++;
}

bool decimal_round(struct decimal *decimal, int places)
{
    bool changed = false;

    if (decimal->places <= places)
        return false;
    for (int i = places; i < decimal->places; i++)
        changed = changed || decimal->digits[decimal->whole + i] != '0';
    decimal->places = places;
    if (decimal->digits[decimal->whole + places] >= '5')
        increment(decimal);
    decimal->negative = decimal->negative && !decimal_is_zero(decimal);
    return changed;
}

void decimal_format(const struct decimal *decimal, char out[DECIMAL_TEXT_SIZE])
{
    snprintf(out, DECIMAL_TEXT_SIZE, "%s%.*s%s%.*s", decimal->negative ? "-" : "", decimal->whole,
             decimal->digits, decimal->places ? "." : "", decimal->places,
             decimal->digits + decimal->whole);
}
