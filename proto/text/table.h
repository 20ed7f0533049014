/* Looks characters up in the generated tables. */
#pragma once

#include "proto/base.h"

/* The first row for `code_point`, or NULL. Each row starts with a uint32_t code point, in order. */
#define TABLE_FIND(table, code_point)                                                              \
    table_find(table, ARRAY_SIZE(table), sizeof((table)[0]), code_point)

static inline const void *table_find(const void *rows, size_t count, size_t size, uint32_t key)
{
    const void *found = NULL;
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = (low + high) / 2;
        const uint32_t *row = (const void *)((const char *)rows + middle * size);
        if (*row == key)
            found = row;
        if (*row < key)
            low = middle + 1;
        else
            high = middle;
    }
    return found;
}
