/* Messages leave the queue one by one and each settles in a layer. With no layer to show, the
 * playlist or the idle banner does. */
#include "daemon/scene/scene.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/scene/layers.h"
#include "daemon/scene/queue.h"
#include "daemon/scene/rotation.h"

/* The order of the newest message of each kind. */
struct newest {
    uint64_t foreground; /* anything but an alert, or a slide in the background */
    uint64_t ending;     /* one of those that is not part of a sale */
    uint64_t alert, pinned;
};

struct scene {
    const struct style *style;
    struct queue queue;
    struct layers layers;
    struct newest newest;
    struct entry *held_off; /* waits for a paid screen to be read */

    struct entry *latest; /* the last to take the glass, which the next must leave its hold */
    instant latest_shown;
    uint64_t skipped;
    bool stirred;

    struct entry *last_text; /* if it was the till's last word, to tell a repeat by */
    instant last_text_heard;

    struct rotation rotation;
    struct poster banner;
    instant banner_in_view;
};

static bool is_instruction(const struct entry *entry)
{
    return entry->message->type == MESSAGE_IDLE || entry->message->type == MESSAGE_CLEAR;
}

static bool is_money(const struct entry *entry)
{
    return entry->message->type == MESSAGE_PRICE || entry->message->type == MESSAGE_TOTAL;
}

/* Settles that an entry will never show, unless it has. */
static void pass_over(struct scene *scene, struct entry *entry, bool counts)
{
    if (!entry || entry->fate != FATE_PENDING)
        return;
    entry->fate = FATE_SKIPPED;
    scene->skipped += counts && !is_instruction(entry);
}

/* Even a banner that misses its turn is the idle banner from then on. */
static void discard(struct scene *scene, struct entry *entry, bool counts)
{
    pass_over(scene, entry, counts);
    if (entry && message_is_standing(entry->message))
        layers_put(&scene->layers, LAYER_STANDING, entry);
}

static void hold_off(struct scene *scene, struct entry *entry)
{
    discard(scene, scene->held_off, false);
    entry_put(&scene->held_off, entry);
}

/* All that was sent up to `order`. */
static void drop_queue(struct scene *scene, uint64_t order)
{
    for (size_t count = scene->queue.count; count > 0; count--) {
        struct entry *entry = queue_pop(&scene->queue);
        if (entry->order > order) {
            queue_push(&scene->queue, entry);
            continue;
        }
        pass_over(scene, entry, false);
        entry_unref(entry);
    }
}

/* Taking turns */

static bool is_on_top(const struct scene *scene, const struct entry *entry)
{
    enum layer top = layers_top(&scene->layers);
    return is_instruction(entry) || (top < LAYER_COUNT && scene->layers.at[top] == entry);
}

static bool money_follows(const struct scene *scene, const struct entry *alert)
{
    for (const struct entry *entry = scene->queue.first; entry; entry = entry->next)
        if (is_money(entry) && entry->order >= alert->order)
            return true;
    return false;
}

static void settle(struct scene *scene, struct entry *entry, struct moment moment)
{
    const struct message *message = entry->message;

    if (message_is_sale(message))
        hold_off(scene, NULL);
    layers_settle(&scene->layers, entry, moment.now,
                  message_is_standing(message) && rotation_has_slide_due(&scene->rotation, moment));
}

/* `watched` says whether a customer misses what this replaces. */
static void take_turn(struct scene *scene, struct entry *entry, struct moment moment, bool watched)
{
    layers_expire(&scene->layers, moment.now);
    if (message_ends_sale(entry->message) && moment.now < layers_paid_hold_end(&scene->layers)) {
        hold_off(scene, entry);
        return;
    }
    if (entry->message->type == MESSAGE_ALERT && money_follows(scene, entry)) {
        pass_over(scene, entry, false);
        return;
    }
    settle(scene, entry, moment);
    if (!is_on_top(scene, entry)) {
        pass_over(scene, entry, false);
        return;
    }
    pass_over(scene, scene->latest, watched);
    entry_put(&scene->latest, entry);
}

static instant next_turn(const struct scene *scene, enum audience audience)
{
    const struct display_config *config = scene->style->config;
    const struct entry *latest = scene->latest;

    if (!scene->queue.first)
        return NEVER;
    if (audience == AUDIENCE_NOBODY || !latest || is_instruction(latest) ||
        !is_on_top(scene, latest))
        return 0;
    if (latest->fate == FATE_PENDING)
        return queue_deadline(&scene->queue, config);
    duration hold = latest->message->hold;
    return queue_turn(&scene->queue, config, scene->latest_shown,
                      hold == UNSET ? config->hold : hold);
}

static void advance(struct scene *scene, struct moment moment, enum audience audience)
{
    bool watched = audience != AUDIENCE_NOBODY;

    layers_expire(&scene->layers, moment.now);
    if (scene->held_off && layers_paid_hold_end(&scene->layers) <= moment.now) {
        struct entry *entry = scene->held_off;
        scene->held_off = NULL;
        take_turn(scene, entry, moment, watched);
        entry_unref(entry);
    }
    while (next_turn(scene, audience) <= moment.now) {
        struct entry *entry = queue_pop(&scene->queue);
        take_turn(scene, entry, moment, watched);
        entry_unref(entry);
    }
}

/* Most of what is skipped is simply outdone by the next in line. The rest still has to leave its
 * mark: the end of a sale, a paid screen's hold, a pinned banner. Says whether it may have. */
static bool skip_oldest(struct scene *scene, struct moment moment)
{
    struct entry *oldest = queue_skip(&scene->queue);
    bool outdone = message_is_sale(oldest->message) && message_is_sale(scene->queue.first->message);

    if (outdone)
        pass_over(scene, oldest, true);
    else
        take_turn(scene, oldest, moment, true);
    entry_unref(oldest);
    return !outdone;
}

/* One that only takes the place of the oldest brings no turn forward. */
static void enqueue(struct scene *scene, struct entry *entry, struct moment moment)
{
    size_t waiting = scene->queue.count;

    queue_push(&scene->queue, entry_ref(entry));
    while (queue_is_overfull(&scene->queue, scene->style->config))
        scene->stirred |= skip_oldest(scene, moment);
    scene->stirred |= scene->queue.count != waiting;
}

/* A till that keeps sending the same rows is not making a sale, even once they have timed out. */
static bool repeats_last_text(const struct scene *scene, const struct message *message, instant now)
{
    if (!scene->last_text || message->type != MESSAGE_TEXT)
        return false;

    const struct slide *old = &scene->last_text->message->slide, *new = &message->slide;
    return now < after(scene->last_text_heard, message_sale_time(message, scene->style->config)) &&
           old->align == new->align && old->blink == new->blink &&
           old->length == new->length &&strcmp(old->text, new->text) == 0;
}

/* Whether a message that was sent later, and would have replaced this one, has come before it. If
 * not, this one counts as the newest of its kind. */
static bool is_overtaken(struct newest *newest, const struct entry *entry)
{
    const struct message *message = entry->message;
    uint64_t order = entry->order;

    if (message->background && message_is_pinned(message))
        newest->pinned = MAX(newest->pinned, order);
    if (message->background)
        return order < newest->ending || (message_is_pinned(message) && order < newest->pinned);
    if (order < newest->foreground)
        return true;
    if (message->type == MESSAGE_ALERT) {
        newest->alert = MAX(newest->alert, order);
        return order < newest->alert;
    }
    newest->foreground = order;
    if (!message_is_sale(message))
        newest->ending = order;
    return false;
}

struct entry *scene_push(struct scene *scene, struct entry *entry, struct moment moment)
{
    const struct message *message = entry->message;

    if (is_overtaken(&scene->newest, entry)) {
        discard(scene, entry, true);
        scene->stirred = true;
        return entry;
    }

    bool repeat = repeats_last_text(scene, message, moment.now);

    if (message->type == MESSAGE_TEXT)
        scene->last_text_heard = moment.now;
    if (repeat && scene->last_text->fate == FATE_SHOWN &&
        scene->layers.at[LAYER_SALE] != scene->last_text)
        scene->last_text->fate = FATE_SKIPPED; /* it has timed out, and a repeat does not show */
    if (repeat)
        return scene->last_text;
    if (message->type != MESSAGE_ALERT && !message->background)
        entry_put(&scene->last_text, message->type == MESSAGE_TEXT ? entry : NULL);
    scene->stirred |= message->type == MESSAGE_CLEAR || scene->layers.at[LAYER_ALERT];
    if (is_money(entry))
        layers_empty(&scene->layers, LAYER_ALERT, entry);

    entry->arrived = moment.now;
    if (message->type == MESSAGE_CLEAR) {
        drop_queue(scene, entry->order);
        hold_off(scene, NULL);
        take_turn(scene, entry, moment, false);
    } else {
        enqueue(scene, entry, moment);
    }
    return entry;
}

void scene_inherit_order(struct scene *scene, const struct scene *earlier)
{
    scene->newest = earlier->newest;
}

bool scene_is_stirred(const struct scene *scene)
{
    return scene->stirred;
}

void scene_restore(struct scene *scene, struct entry *entry, struct moment since)
{
    settle(scene, entry, since);
}

/* Drawing */

static instant draw_configured_banner(struct scene *scene, struct moment moment, struct frame *out)
{
    struct slide slide = SLIDE_DEFAULT;

    slide.text = scene->style->config->banner;
    scene->banner_in_view = MIN(scene->banner_in_view, moment.now);
    poster_prepare(&scene->banner, &slide, scene->style, moment, NULL);
    return poster_draw(&scene->banner, scene->banner_in_view, moment, out);
}

static instant draw(struct scene *scene, struct moment moment, struct frame *out, bool *whole)
{
    struct size size = scene->style->config->panel.size;
    enum layer top = layers_top(&scene->layers);
    instant next = NEVER, changes;

    frame_blank(out, size.cols, size.rows);
    *whole = true;
    if (top >= LAYER_STANDING && rotation_draw(&scene->rotation, scene->style, moment, out, &next))
        return next;
    if (top == LAYER_COUNT) {
        changes = draw_configured_banner(scene, moment, out);
    } else {
        scene->banner_in_view = NEVER;
        rotation_pause(&scene->rotation);
        if (scene->layers.at[top]->lacked_memory)
            entry_restyle(scene->layers.at[top], scene->style);
        layers_bring_into_view(&scene->layers, scene->layers.at[top], moment.now);
        changes = entry_draw(scene->layers.at[top], moment.now, out, whole);
    }
    return MIN(next, changes);
}

static void note_shown(struct scene *scene, instant now, bool whole, struct view *view)
{
    struct entry *latest = scene->latest;

    if (!latest || latest->fate != FATE_PENDING)
        return;
    if (!is_on_top(scene, latest)) {
        pass_over(scene, latest, false);
    } else if (whole) {
        latest->fate = FATE_SHOWN;
        scene->latest_shown = now;
        view->arrived = latest->arrived;
    }
}

static instant next_deadline(const struct scene *scene, enum audience audience)
{
    instant turn = next_turn(scene, audience), end = layers_next_end(&scene->layers);
    instant release = scene->held_off ? layers_paid_hold_end(&scene->layers) : NEVER;
    return MIN(MIN(turn, end), release);
}

instant scene_render(struct scene *scene, struct moment moment, enum audience audience,
                     struct view *out)
{
    const struct schedule *sleep = &scene->style->config->sleep;
    bool whole;

    scene->stirred = false;
    advance(scene, moment, audience);
    instant next = draw(scene, moment, &out->frame, &whole);
    out->arrived = NEVER;
    if (audience != AUDIENCE_ONLOOKER)
        note_shown(scene, moment.now, whole, out);

    out->mode = scene->layers.at[LAYER_ALERT]  ? MODE_ALERT
                : scene->layers.at[LAYER_SALE] ? MODE_SALE
                                               : MODE_IDLE;
    out->asleep = false;
    if (out->mode == MODE_IDLE && sleep->hour_count > 0) {
        struct tm local = moment_local(moment);
        out->asleep = schedule_includes(sleep, &local);
        next = MIN(next, moment_next_minute(moment));
    }
    instant deadline = next_deadline(scene, audience);
    return MIN(next, deadline);
}

struct scene *scene_new(const struct style *style)
{
    struct scene *scene = malloc(sizeof *scene);
    if (scene)
        *scene = (struct scene){.style = style, .layers.style = style, .banner_in_view = NEVER};
    return scene;
}

void scene_free(struct scene *scene)
{
    if (!scene)
        return;
    drop_queue(scene, UINT64_MAX);
    layers_clear(&scene->layers);
    entry_unref(scene->held_off);
    entry_unref(scene->latest);
    entry_unref(scene->last_text);
    rotation_set(&scene->rotation, NULL);
    poster_clear(&scene->banner);
    free(scene);
}

void scene_restyle(struct scene *scene)
{
    for (struct entry *entry = scene->queue.first; entry; entry = entry->next)
        entry_restyle(entry, scene->style);
    layers_restyle(&scene->layers);
    if (scene->held_off)
        entry_restyle(scene->held_off, scene->style);
    poster_clear(&scene->rotation.poster);
    poster_clear(&scene->banner);
}

void scene_set_playlist(struct scene *scene, struct playlist *playlist)
{
    rotation_set(&scene->rotation, playlist);
}

size_t scene_queued(const struct scene *scene)
{
    return scene->queue.count + (scene->held_off != NULL);
}

uint64_t scene_skipped(const struct scene *scene)
{
    return scene->skipped;
}
