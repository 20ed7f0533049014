#include "config/claims.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct claim {
    enum claim_kind kind;
    const char *text; /* in the tree, it follows in the same allocation */
    const struct ini_section *owner;
};

static int compare(const void *left, const void *right)
{
    const struct claim *a = left, *b = right;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->text, b->text);
}

const struct ini_section *claims_find(const struct reading *reading, enum claim_kind kind,
                                      const char *text)
{
    struct claim **found = tfind(&(struct claim){kind, text, NULL}, &reading->claims, compare);
    return found ? (*found)->owner : NULL;
}

const struct ini_section *claims_take(struct reading *reading, enum claim_kind kind,
                                      const char *text)
{
    const struct ini_section *owner = claims_find(reading, kind, text);
    if (owner)
        return owner;

    size_t size = strlen(text) + 1;
    struct claim *claim = reading_allocated(reading, malloc(sizeof *claim + size));
    if (!claim)
        return NULL;
    *claim = (struct claim){kind, memcpy(claim + 1, text, size), reading->section};
    if (!reading_allocated(reading, tsearch(claim, &reading->claims, compare)))
        free(claim);
    return NULL;
}

void claims_insist(struct reading *reading, enum claim_kind kind, const char *text)
{
    const struct ini_section *owner = claims_take(reading, kind, text);
    if (owner)
        reading_object(reading, "already used by %s", phrase_of_section(owner).text);
}
