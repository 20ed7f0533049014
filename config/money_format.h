/* How a shop writes money, learnt from an example such as "1.234,56 €". */
#pragma once

#include "proto/base.h"

enum { MONEY_AFFIX_SIZE = 24 };

struct money_format {
    char prefix[MONEY_AFFIX_SIZE], suffix[MONEY_AFFIX_SIZE]; /* UTF-8, with their spaces */
    char group;  /* '\0' for none; any kind of space is ' ', any apostrophe '\'' */
    char point;  /* for a format with no decimals, whichever of '.' and ',' `group` is not */
    bool indian; /* 12,34,567 */
    uint8_t decimals;
};

#define MONEY_FORMAT_DEFAULT ((struct money_format){.point = '.', .decimals = 2})

/* Returns NULL, or what is wrong with the example. */
const char *money_format_parse(const char *example, struct money_format *out);
