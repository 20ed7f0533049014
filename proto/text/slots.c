#include "proto/text/slots.h"

#include <string.h>

void slots_init(struct slots *slots, const struct typesetter *typesetter, size_t window)
{
    *slots = (struct slots){
        .pinned = typesetter->reserved_count,
        .used = typesetter->reserved_count,
        .count = MIN(typesetter->alphabet->glyph_slots, ALPHABET_MAX_SLOTS),
        .window = window,
    };
    memcpy(slots->holder, typesetter->reserved, sizeof(slots->holder));
}

static int slot_for(struct slots *slots, uint32_t code_point, size_t position)
{
    for (int i = 0; i < slots->used; i++)
        if (slots->holder[i] == code_point)
            return i;
    for (int i = slots->pinned; i < slots->used; i++)
        if (position - slots->last_seen[i] >= slots->window)
            return i;
    return slots->used < slots->count ? slots->used++ : UNSET;
}

bool slots_take(struct slots *slots, uint32_t code_point, size_t position)
{
    int slot = slot_for(slots, code_point, position);
    if (slot == UNSET)
        return false;
    slots->holder[slot] = code_point;
    slots->last_seen[slot] = position;
    return true;
}

static bool slots_take_all(struct slots *slots, const cell *cells, size_t count, size_t position)
{
    for (size_t i = 0; i < count; i++)
        if (cells[i] & CELL_GLYPH && !slots_take(slots, cells[i] & CELL_CHAR, position + i))
            return false;
    return true;
}

size_t slots_loop_gap(const struct slots *slots, const cell *cells, size_t count)
{
    size_t edge = MIN(count, slots->window), gap = 0;
    struct slots at_end = *slots;
    slots_take_all(&at_end, cells + count - edge, edge, 0);
    for (; gap < slots->window; gap++) {
        struct slots trial = at_end;
        if (slots_take_all(&trial, cells, edge, edge + gap))
            break;
    }
    return gap;
}
