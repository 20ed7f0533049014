#include "daemon/scene/rotation.h"

#define SLIDE_TIME (5 * SECOND)

void rotation_pause(struct rotation *rotation)
{
    rotation->running = false;
    poster_clear(&rotation->poster);
}

void rotation_set(struct rotation *rotation, struct playlist *playlist)
{
    if (playlist && playlist->count == 0)
        playlist = NULL;
    if (playlist && rotation->playlist && playlist_equal(playlist, rotation->playlist))
        return;
    rotation_pause(rotation);
    playlist_unref(rotation->playlist);
    *rotation = (struct rotation){.playlist = playlist_ref(playlist)};
}

/* The first slide that is due, going round from `start`; or NULL. */
static const struct slide *find_due(const struct playlist *playlist, size_t start,
                                    const struct tm *local)
{
    for (size_t i = 0; i < playlist->count; i++) {
        const struct slide *slide = &playlist->slides[(start + i) % playlist->count];
        if (schedule_includes(&slide->schedule, local))
            return slide;
    }
    return NULL;
}

bool rotation_has_slide_due(const struct rotation *rotation, struct moment moment)
{
    if (!rotation->playlist)
        return false;
    struct tm local = moment_local(moment);
    return find_due(rotation->playlist, 0, &local) != NULL;
}

static duration slide_time(const struct slide *slide, const struct show *show)
{
    if (!show || show->kind != SHOW_TICKER)
        return slide->length > 0 ? slide->length : MAX(SLIDE_TIME, show ? show_length(show) : 0);
    if (slide->length > 0 && slide->repeat > 0)
        return MIN(slide->length, show_length(show));
    return slide->length > 0 ? slide->length : show_length(show);
}

duration rotation_prepare(struct poster *poster, const struct slide *slide,
                          const struct style *style, struct moment moment, struct remarks *remarks)
{
    struct slide timed = *slide;

    if (timed.length <= 0 && timed.repeat == 0)
        timed.repeat = 1;
    poster_prepare(poster, &timed, style, moment, remarks);
    return slide_time(slide, poster->show);
}

bool rotation_draw(struct rotation *rotation, const struct style *style, struct moment moment,
                   struct frame *out, instant *next)
{
    if (!rotation->playlist)
        return false;

    struct tm local = moment_local(moment);
    bool over = rotation->running && moment.now >= rotation->until;
    const struct slide *slide = find_due(rotation->playlist, rotation->index + over, &local);
    *next = MIN(*next, moment_next_minute(moment));
    if (over || slide != &rotation->playlist->slides[rotation->index])
        rotation_pause(rotation);
    if (!slide)
        return false;

    duration length = rotation_prepare(&rotation->poster, slide, style, moment, NULL);
    if (!rotation->running) {
        rotation->running = true;
        rotation->index = slide - rotation->playlist->slides;
        rotation->since = moment.now;
        rotation->until = moment.now + length;
    }
    instant changes = poster_draw(&rotation->poster, rotation->since, moment, out);
    *next = MIN(*next, MIN(changes, rotation->until));
    return true;
}
