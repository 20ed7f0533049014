#include "proto/text/charset.h"

#include <string.h>

enum { FIRST_BYTE = 0x20, CELL_COUNT = 0x100 - FIRST_BYTE };

struct charset {
    char name[15];
    uint8_t known;              /* how many cells show something */
    uint32_t cells[CELL_COUNT]; /* by byte */
    uint8_t sorted[CELL_COUNT]; /* the known bytes, by code point */
};

static const struct charset charsets[] = {
#include "proto/text/tables/charsets.inc"
};

const struct charset *charset_at(size_t index)
{
    return index < ARRAY_SIZE(charsets) ? &charsets[index] : NULL;
}

const struct charset *charset_find(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(charsets); i++)
        if (strcmp(charsets[i].name, name) == 0)
            return &charsets[i];
    return NULL;
}

const char *charset_name(const struct charset *charset)
{
    return charset->name;
}

uint32_t charset_decode(const struct charset *charset, uint8_t byte)
{
    return byte < FIRST_BYTE ? 0 : charset->cells[byte - FIRST_BYTE];
}

int charset_encode(const struct charset *charset, uint32_t code_point)
{
    if (code_point >= FIRST_BYTE && code_point <= UINT8_MAX &&
        charset_decode(charset, code_point) == code_point)
        return (int)code_point;

    for (size_t low = 0, high = charset->known; low < high;) {
        size_t middle = (low + high) / 2;
        uint32_t shown = charset_decode(charset, charset->sorted[middle]);
        if (shown == code_point)
            return charset->sorted[middle];
        if (shown < code_point)
            low = middle + 1;
        else
            high = middle;
    }
    return UNSET;
}
