/* The growing run of cells that typeset.h declares. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "proto/text/typeset.h"

void cells_init(struct cells *cells)
{
    cells->data = cells->small;
    cells->count = 0;
    cells->capacity = ARRAY_SIZE(cells->small);
}

void cells_free(struct cells *cells)
{
    if (cells->data != cells->small)
        free(cells->data);
    cells_init(cells);
}

static int cells_grow(struct cells *cells)
{
    bool was_small = cells->data == cells->small;
    cell *data = reallocarray(was_small ? NULL : cells->data, 2 * cells->capacity, sizeof(cell));
    if (!data)
        return -ENOMEM;
    if (was_small)
        memcpy(data, cells->small, sizeof(cells->small));
    cells->data = data;
    cells->capacity *= 2;
    return 0;
}

int cells_append(struct cells *cells, cell c)
{
    if (cells->count == cells->capacity && cells_grow(cells) < 0)
        return -ENOMEM;
    cells->data[cells->count++] = c;
    return 0;
}
