#include "clients/polectl/slide_json.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

/* Room for SCHEDULE_MAX_RANGES ranges of dates, the longest kind. */
struct list {
    char text[SCHEDULE_MAX_RANGES * sizeof ", 2026-12-01..2026-12-23"];
};

static void list_add(struct list *list, const char *item)
{
    size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? ", " : "", item);
}

static struct list days_format(const struct schedule *schedule)
{
    static const char *const names[] = {"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
    struct list list = {""};
    for (size_t day = 0; day < ARRAY_SIZE(names); day++)
        if (schedule->days >> day & 1)
            list_add(&list, names[day]);
    return list;
}

static struct list hours_format(const struct schedule *schedule)
{
    struct list list = {""}, item;
    for (int i = 0; i < schedule->hour_count; i++) {
        int from = schedule->hours[i].from, until = schedule->hours[i].until;
        /* "11:00-10:30" would be refused as ambiguous, so such a range goes with am and pm. */
        if (until < from && until >= 10 * 60 && from < 13 * 60)
            snprintf(item.text, sizeof item.text, "%d:%02d%s-%d:%02d%s", from / 60, from % 60,
                     from < 12 * 60 ? "am" : "pm", until / 60, until % 60,
                     until < 12 * 60 ? "am" : "pm");
        else
            snprintf(item.text, sizeof item.text, "%02d:%02d-%02d:%02d", from / 60, from % 60,
                     until / 60, until % 60);
        list_add(&list, item.text);
    }
    return list;
}

static struct list dates_format(const struct schedule *schedule)
{
    struct list list = {""}, item;
    for (int i = 0; i < schedule->date_count; i++) {
        unsigned first = schedule->dates[i].first, last = schedule->dates[i].last;
        snprintf(item.text, sizeof item.text, "%04u-%02u-%02u..%04u-%02u-%02u", first / 10000,
                 first / 100 % 100, first % 100, last / 10000, last / 100 % 100, last % 100);
        list_add(&list, item.text);
    }
    return list;
}

/* Each leaves out a value that stands for the default, and returns false when out of memory. */
static bool put_text(json_t *object, const char *key, const char *text)
{
    return !text || !*text || json_object_set_new(object, key, json_string(text)) == 0;
}

static bool put_count(json_t *object, const char *key, json_int_t count)
{
    return count <= 0 || json_object_set_new(object, key, json_integer(count)) == 0;
}

static bool put_ticker(json_t *object, const struct slide *slide)
{
    static const char *const directions[] = {
        [DIRECTION_LEFT] = "left", [DIRECTION_RIGHT] = "right"};
    return put_text(object, "title", slide->title) && put_count(object, "row", slide->row) &&
           put_text(object, "direction", directions[slide->direction]) &&
           put_count(object, "repeat", slide->repeat) &&
           (!slide->step ||
            json_object_set_new(object, "speed", json_real((double)SECOND / slide->step)) == 0);
}

static bool put_slide(json_t *slides, const struct slide *slide)
{
    static const char *const sides[] = {[ALIGN_LEFT] = "left", [ALIGN_RIGHT] = "right"};
    struct list days = days_format(&slide->schedule), hours = hours_format(&slide->schedule),
                dates = dates_format(&slide->schedule);
    json_t *object = json_pack("{ss ss sO*}", "type", slide->is_ticker ? "ticker" : "banner",
                               "text", slide->text, "blink", slide->blink ? json_true() : NULL);
    return json_array_append_new(slides, object) == 0 &&
           (slide->is_ticker ? put_ticker(object, slide)
                             : put_text(object, "align", sides[slide->align])) &&
           put_count(object, "duration_ms", slide->length / MILLISECOND) &&
           put_text(object, "days", days.text) && put_text(object, "hours", hours.text) &&
           put_text(object, "dates", dates.text);
}

char *playlist_to_message(const struct playlist *playlist)
{
    json_t *message = json_pack("{ss s[]}", "type", "playlist", "slides");
    bool ok = message;
    for (size_t i = 0; ok && i < playlist->count; i++)
        ok = put_slide(json_object_get(message, "slides"), &playlist->slides[i]);
    char *text = ok ? json_dumps(message, JSON_COMPACT | JSON_REAL_PRECISION(6)) : NULL;
    json_decref(message);
    return text;
}
