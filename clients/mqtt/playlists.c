#include "clients/mqtt/playlists.h"

#include <stdlib.h>

#include "clients/mqtt/allot.h"
#include "clients/mqtt/backoff.h"
#include "clients/mqtt/payload.h"
#include "daemon/loop/loop.h"

enum { REPLY_MS = 10000 };

struct playlists {
    replier *reply;
    void *context;
    struct timer *timer;
    struct backoff backoff;

    json_t *published[RANK_COUNT];
    bool heard[RANK_COUNT]; /* on this connection */
    bool held, due, in_doubt, busy;

    /* The thread's, while `busy`. */
    struct allotment allotment;
    bool applied;
};

static void apply_in_thread(void *context)
{
    struct playlists *playlists = context;
    playlists->applied = allotment_apply(&playlists->allotment);
}

static void on_applied(void *context)
{
    struct playlists *playlists = context;

    playlists->busy = false;
    for (int rank = 0; rank < RANK_COUNT; rank++) {
        playlists->reply(playlists->context, playlists->allotment.offers[rank].reply);
        playlists->allotment.offers[rank].reply = NULL;
    }
    if (playlists->applied)
        playlists->backoff.window = 0;
    if (playlists->due || !playlists->applied)
        timer_set(playlists->timer,
                  playlists->due ? loop_now() : backoff_next(&playlists->backoff));
    playlists->due |= !playlists->applied;
}

static void apply(void *context)
{
    struct playlists *playlists = context;

    if (!playlists->due || playlists->held || playlists->busy)
        return;
    for (int rank = 0; rank < RANK_COUNT; rank++) {
        struct offer *offer = &playlists->allotment.offers[rank];
        offer->answered = offer->answered && offer->newest == playlists->published[rank];
        json_hold(&offer->newest, playlists->published[rank]);
    }
    playlists->allotment.in_doubt |= playlists->in_doubt;
    playlists->in_doubt = playlists->due = playlists->applied = false;
    playlists->busy = true;
    if (offload(apply_in_thread, on_applied, playlists) < 0)
        on_applied(playlists);
}

static void apply_soon(struct playlists *playlists)
{
    playlists->due = true;
    timer_set(playlists->timer, loop_now());
}

static void replace(struct playlists *playlists, enum rank rank, json_t *playlist)
{
    json_hold(&playlists->published[rank], playlist);
    apply_soon(playlists);
}

void playlists_offer(struct playlists *playlists, enum rank rank, const char *bytes, size_t size,
                     bool retained)
{
    playlists->heard[rank] = true;
    if (size == 0) {
        replace(playlists, rank, NULL);
        return;
    }
    struct payload payload = payload_read(bytes, size);
    if (payload.message && !message_is(payload.message, "playlist"))
        payload.refusal = message_refuse(payload.message, "bad_type",
                                         "type: a playlist topic takes only \"playlist\"");
    else if (payload.message &&
             !(retained && json_equal(payload.message, playlists->published[rank])))
        replace(playlists, rank, payload.message);
    json_decref(payload.message);
    playlists->reply(playlists->context, payload.refusal);
}

void playlists_hold(struct playlists *playlists)
{
    playlists->held = true;
    for (int rank = 0; rank < RANK_COUNT; rank++)
        playlists->heard[rank] = false;
}

/* A broker that has neither playlist may just have lost its memory, which must not take the
 * adverts off every display of the chain. */
void playlists_release(struct playlists *playlists)
{
    bool has_any = playlists->heard[RANK_OWN] || playlists->heard[RANK_ALL];

    for (int rank = 0; has_any && rank < RANK_COUNT; rank++)
        if (!playlists->heard[rank] && playlists->published[rank])
            replace(playlists, rank, NULL);
    playlists->held = false;
    apply(playlists);
}

void playlists_refresh(struct playlists *playlists)
{
    playlists->in_doubt = true;
    apply_soon(playlists);
}

struct playlists *playlists_new(const char *socket, replier *reply, void *context)
{
    struct playlists *playlists = malloc(sizeof *playlists);
    if (!playlists)
        return NULL;
    *playlists = (struct playlists){
        .reply = reply,
        .context = context,
        .timer = timer_new(apply, playlists),
        .backoff = {.first = 2 * SECOND, .longest = 5 * MINUTE},
        .allotment = {.poled = poled_new(socket), .given = json_object()},
    };
    poled_set_timeout(playlists->allotment.poled, REPLY_MS);
    if (playlists->timer && playlists->allotment.poled && playlists->allotment.given)
        return playlists;
    playlists_free(playlists);
    return NULL;
}

void playlists_free(struct playlists *playlists)
{
    if (!playlists)
        return;
    for (int rank = 0; rank < RANK_COUNT; rank++)
        json_decref(playlists->published[rank]);
    allotment_clear(&playlists->allotment);
    timer_free(playlists->timer);
    free(playlists);
}
