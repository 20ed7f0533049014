#include "clients/mqtt/allot.h"

#include <stdlib.h>
#include <string.h>

#include "clients/mqtt/payload.h"

enum progress { GIVEN, NEEDLESS, REFUSED, POSTPONED };

void json_hold(json_t **holder, json_t *value)
{
    json_incref(value);
    json_decref(*holder);
    *holder = value;
}

/* Takes `message`. */
static enum progress ask(struct poled *poled, json_t *message)
{
    char *line = message_dump(message);
    enum poled_result result = poled_request(poled, line);
    const char *code = poled_error_code(poled);

    free(line);
    if (result == POLED_OK)
        return GIVEN;
    bool may_pass = strcmp(code, "storage") == 0 || strcmp(code, "no_memory") == 0;
    return result == POLED_REFUSED && !may_pass ? REFUSED : POSTPONED;
}

/* Sends `playlist` to the displays in `names`, whatever it names itself. It always asks for the
 * reply, since a refusal must be known here. */
static enum progress send_to(struct poled *poled, json_t *playlist, json_t *names)
{
    if (json_array_size(names) == 0)
        return NEEDLESS;
    json_t *addressed = message_with(playlist, "display", json_incref(names));
    enum progress progress = ask(poled, message_with(addressed, "reply", json_true()));
    json_decref(addressed);
    return progress;
}

/* Adds to `claims` the displays that `playlist` names and that are not `taken`. Only the daemon
 * knows its groups, so it is asked. */
static enum progress claim(struct poled *poled, json_t *playlist, json_t *taken, json_t *claims)
{
    enum progress progress =
        ask(poled, json_pack("{ss sO* sO*}", "type", "status", "id", message_field(playlist, "id"),
                             "display", message_field(playlist, "display")));
    if (progress != GIVEN)
        return progress;

    json_t *status = json_loads(poled_reply(poled), JSON_ALLOW_NUL, NULL), *display;
    size_t index;
    json_array_foreach (json_object_get(status, "displays"), index, display) {
        const char *name = json_string_value(json_object_get(display, "name"));
        if (!json_object_get(taken, name) && json_object_set(claims, name, playlist) < 0)
            progress = POSTPONED;
    }
    progress = status ? progress : POSTPONED;
    json_decref(status);
    return progress;
}

/* The names in `lanes` for which `others` has something else. NULL when out of memory. */
static json_t *names_that_differ(json_t *lanes, json_t *others)
{
    json_t *names = json_array(), *playlist;
    const char *name;

    json_object_foreach (lanes, name, playlist)
        if (json_object_get(others, name) != playlist &&
            json_array_append_new(names, json_string(name)) < 0)
            json_hold(&names, NULL);
    return names;
}

static enum progress give(struct allotment *allotment, json_t *playlist, json_t *taken)
{
    json_t *claims = json_object(), *names = NULL;
    enum progress progress = claim(allotment->poled, playlist, taken, claims);

    if (progress == GIVEN) {
        names = names_that_differ(claims, allotment->in_doubt ? NULL : allotment->given);
        progress = names ? send_to(allotment->poled, playlist, names) : POSTPONED;
    }
    /* What was postponed may have arrived all the same, and is in doubt until the next time. */
    if (progress != REFUSED &&
        (json_object_update(allotment->given, claims) < 0 || json_object_update(taken, claims) < 0))
        progress = POSTPONED;
    json_decref(names);
    json_decref(claims);
    return progress;
}

/* Refusals are always told. Success is told once, but not while the daemon is away. */
static void answer(struct offer *offer, const struct poled *poled, enum progress progress)
{
    bool is_refusal = *poled_error_code(poled) && poled_reply(poled);
    bool is_news = progress != POSTPONED && !offer->answered;

    if (json_is_false(message_field(offer->newest, "reply")) || !(is_refusal || is_news))
        return;
    offer->answered = progress != POSTPONED;
    offer->reply = progress == NEEDLESS
                       ? message_accept(offer->newest, "this store's own playlist outranks it")
                       : strdup(poled_reply(poled));
}

static bool settle_offer(struct allotment *allotment, struct offer *offer, json_t *taken)
{
    if (!offer->newest) {
        json_hold(&offer->accepted, NULL);
        return true;
    }
    enum progress progress = give(allotment, offer->newest, taken);
    answer(offer, allotment->poled, progress);
    if (progress == GIVEN || (progress == NEEDLESS && !offer->accepted))
        json_hold(&offer->accepted, offer->newest);
    else if (progress == REFUSED && offer->accepted)
        progress = give(allotment, offer->accepted, taken);
    return progress != POSTPONED;
}

/* Returns to their configured playlist the displays that had one from here and no longer do. One
 * at a time, because a display that has gone would get the message refused for all. */
static bool withdraw_rest(struct allotment *allotment, json_t *taken)
{
    const char *name;
    json_t *playlist;

    json_object_foreach (allotment->given, name, playlist)
        if (!json_object_get(taken, name) &&
            ask(allotment->poled, json_pack("{ss s[] ss}", "type", "playlist", "slides", "display",
                                            name)) == POSTPONED)
            return false;
    json_hold(&allotment->given, taken);
    return true;
}

bool allotment_apply(struct allotment *allotment)
{
    json_t *taken = json_object();
    bool done = taken;

    for (int rank = 0; done && rank < RANK_COUNT; rank++)
        done = settle_offer(allotment, &allotment->offers[rank], taken);
    done = done && withdraw_rest(allotment, taken);
    allotment->in_doubt = !done;
    json_decref(taken);
    return done;
}

void allotment_clear(struct allotment *allotment)
{
    for (int rank = 0; rank < RANK_COUNT; rank++) {
        json_decref(allotment->offers[rank].newest);
        json_decref(allotment->offers[rank].accepted);
    }
    json_decref(allotment->given);
    poled_free(allotment->poled);
}
