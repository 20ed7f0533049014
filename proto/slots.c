#include "proto/slots.h"

#include <string.h>

int slots_find(struct slots *slots, const struct shape *shape)
{
    for (int i = 0; i < ALPHABET_MAX_SLOTS; i++) {
        if ((slots->loaded >> i & 1) && memcmp(&slots->shapes[i], shape, sizeof *shape) == 0) {
            slots->last_used[i] = ++slots->clock;
            return i;
        }
    }
    return UNSET;
}

static int longest_unused(const struct slots *slots, int count, unsigned excluded)
{
    int best = UNSET;
    for (int i = 0; i < count; i++) {
        if (excluded >> i & 1)
            continue;
        if (!(slots->loaded >> i & 1))
            return i;
        if (best == UNSET || slots->last_used[i] < slots->last_used[best])
            best = i;
    }
    return best;
}

int slots_take(struct slots *slots, int count, const struct shape *shape, unsigned needed,
               unsigned in_view)
{
    int slot = longest_unused(slots, count, needed | in_view);
    if (slot == UNSET)
        slot = longest_unused(slots, count, needed);
    if (slot != UNSET) {
        slots->shapes[slot] = *shape;
        slots->last_used[slot] = ++slots->clock;
        slots->loaded |= 1U << slot;
    }
    return slot;
}
