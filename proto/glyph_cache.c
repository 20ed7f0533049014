#include "proto/glyph_cache.h"

#include <string.h>

int glyph_cache_find(struct glyph_cache *cache, const struct shape *shape)
{
    for (int i = 0; i < ALPHABET_MAX_SLOTS; i++) {
        if ((cache->loaded >> i & 1) && memcmp(&cache->shapes[i], shape, sizeof *shape) == 0) {
            cache->last_used[i] = ++cache->clock;
            return i;
        }
    }
    return UNSET;
}

static int longest_unused(const struct glyph_cache *cache, int count, unsigned excluded)
{
    int best = UNSET;
    for (int i = 0; i < count; i++) {
        if (excluded >> i & 1)
            continue;
        if (!(cache->loaded >> i & 1))
            return i;
        if (best == UNSET || cache->last_used[i] < cache->last_used[best])
            best = i;
    }
    return best;
}

int glyph_cache_take(struct glyph_cache *cache, int count, const struct shape *shape,
                     unsigned needed, unsigned in_view)
{
    int slot = longest_unused(cache, count, needed | in_view);
    if (slot == UNSET)
        slot = longest_unused(cache, count, needed);
    if (slot != UNSET) {
        cache->shapes[slot] = *shape;
        cache->last_used[slot] = ++cache->clock;
        cache->loaded |= 1U << slot;
    }
    return slot;
}
