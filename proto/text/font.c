#include "proto/text/font.h"

#include <string.h>

#include "proto/text/table.h"

static const struct glyph font[] = {
#include "proto/text/tables/font.inc"
};

const struct shape *font_shape(uint32_t code_point)
{
    const struct glyph *glyph = TABLE_FIND(font, code_point);
    return glyph ? &glyph->shape : NULL;
}

uint32_t font_recognise(const struct shape *shape)
{
    for (size_t i = 0; i < ARRAY_SIZE(font); i++)
        if (memcmp(font[i].shape.rows, shape->rows, SHAPE_ROWS) == 0)
            return font[i].code_point;
    return 0;
}

const struct glyph *font_glyphs(size_t *count)
{
    *count = ARRAY_SIZE(font);
    return font;
}
