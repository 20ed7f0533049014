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
