/* An exact decimal number. poled does no sums, so it is kept as its digits. */
#pragma once

#include "proto/base.h"

enum { DECIMAL_MAX_DIGITS = 44, DECIMAL_TEXT_SIZE = DECIMAL_MAX_DIGITS + sizeof "-." };

/* Zeroes mean that no number was given. */
struct decimal {
    uint8_t whole;  /* digits before the point: at least one, and no needless 0 */
    uint8_t places; /* digits after it */
    bool negative;  /* never for zero */
    bool roundable; /* came from binary floating point, whose last digits may be noise */
    char digits[DECIMAL_MAX_DIGITS];
};

static inline bool decimal_given(const struct decimal *decimal)
{
    return decimal->whole > 0;
}

/* Returns 0; -EINVAL for what is not a number; -EDOM for one such as "1,299", whose comma could be
 * a point or grouping; or -ERANGE for too many digits. */
int decimal_parse(const char *text, struct decimal *out);

/* Keeps 15 significant digits. Returns 0 or -ERANGE. */
int decimal_from_double(double value, struct decimal *out);

void decimal_from_integer(long long value, struct decimal *out);

/* Rounds half away from zero to at most `places`, and says whether that changed the value. */
bool decimal_round(struct decimal *decimal, int places);

bool decimal_is_zero(const struct decimal *decimal);
bool decimal_is_positive(const struct decimal *decimal);

/* Below, at or above zero, as `a` is less than, equal to or more than `b`. */
int decimal_compare(const struct decimal *a, const struct decimal *b);

/* Plainly, as in "-1234.5". */
void decimal_format(const struct decimal *decimal, char out[DECIMAL_TEXT_SIZE]);
