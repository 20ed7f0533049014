/* Shares the playlists out among the daemon's displays. Blocks, so it belongs in a thread. */
#pragma once

#include <jansson.h>

#include "clients/c/poled.h"
#include "clients/mqtt/playlists.h"

struct offer {
    json_t *newest;   /* NULL if the topic has none */
    json_t *accepted; /* stands in for a `newest` that the daemon refuses */
    bool answered;    /* head office has had its reply to `newest` */
    char *reply;      /* for the caller to take */
};

struct allotment {
    struct poled *poled;
    struct offer offers[RANK_COUNT];
    json_t *given; /* the playlist that each display got from here, by name */
    bool in_doubt; /* the daemon may have lost them */
};

/* Sends each display at most one playlist, so none shows that is outranked. Returns false if it is
 * worth trying again later. */
bool allotment_apply(struct allotment *allotment);

void allotment_clear(struct allotment *allotment);

/* Points `*holder` at `value`, which may be NULL, with a reference of its own. */
void json_hold(json_t **holder, json_t *value);
