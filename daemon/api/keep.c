#include "daemon/api/keep.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* A session has one at a time, but clients that go away leave theirs behind. */
enum { MAX_BYTES_IN_LINE = 8 << 20, LEAST_SIZE = 2048 };

struct errand {
    struct list link;
    struct session *session; /* NULL once it has gone */
    struct request request;
    struct verdict verdict;
    json_t *names; /* of the displays, since a reload may come in between */
    size_t size;
};

int keep_apply(struct display *display, const struct request *request)
{
    if (request->type == REQUEST_GLYPH)
        return display_set_glyph(display, request->glyph.code_point,
                                 request->drops_glyph ? NULL : &request->glyph.shape);
    if (request->type == REQUEST_SET)
        display_override(display, &request->overrides, request->reset);
    else
        display_set_pushed_playlist(display, request->playlist);
    return 0;
}

/* Editing a copy of what is stored. Each returns 0 or a negative errno. */

/* json_copy would quietly leave out the members that it has no memory for. */
static json_t *copy_object(json_t *object)
{
    json_t *copy = json_object();

    if (!object || json_object_update(copy, object) == 0)
        return copy;
    json_decref(copy);
    return NULL;
}

/* Takes over `value`, and stores nothing rather than something empty. */
static int put_or_drop(json_t *object, const char *key, json_t *value)
{
    if (value && json_object_size(value) == 0 && json_array_size(value) == 0) {
        json_decref(value);
        json_object_del(object, key);
        return 0;
    }
    return json_object_set_new(object, key, value) < 0 ? -ENOMEM : 0;
}

static int edit_settings(json_t *display, const struct request *request)
{
    const struct overrides *set = &request->overrides;
    json_t *settings = copy_object(request->reset ? NULL : json_object_get(display, "settings"));

    if ((set->brightness != UNSET &&
         json_object_set_new(settings, "brightness", json_integer(set->brightness)) < 0) ||
        (set->contrast != UNSET &&
         json_object_set_new(settings, "contrast", json_integer(set->contrast)) < 0) ||
        (set->cursor != UNSET &&
         json_object_set_new(settings, "cursor", json_boolean(set->cursor)) < 0)) {
        json_decref(settings);
        return -ENOMEM;
    }
    return put_or_drop(display, "settings", settings);
}

static int edit_glyphs(json_t *display, const struct request *request)
{
    const uint8_t *rows = request->glyph.shape.rows;
    json_t *glyphs = copy_object(json_object_get(display, "glyphs"));
    json_t *shape = request->drops_glyph ? json_array()
                                         : json_pack("[iiiiiii]", rows[0], rows[1], rows[2],
                                                     rows[3], rows[4], rows[5], rows[6]);
    char key[5] = {0};

    utf8proc_encode_char((int32_t)request->glyph.code_point, (uint8_t *)key);
    int error = put_or_drop(glyphs, key, shape);
    if (!error && json_object_size(glyphs) <= DISPLAY_MAX_GLYPHS)
        return put_or_drop(display, "glyphs", glyphs);
    json_decref(glyphs);
    return error ? error : -E2BIG;
}

static int edit_display(json_t *displays, const char *name, const struct request *request)
{
    json_t *display = copy_object(json_object_get(displays, name));
    int error = request->type == REQUEST_SET ? edit_settings(display, request)
                : request->type == REQUEST_GLYPH
                    ? edit_glyphs(display, request)
                    : put_or_drop(display, "playlist", json_incref(request->slides));

    if (!error)
        return put_or_drop(displays, name, display);
    json_decref(display);
    return error;
}

/* The line */

static struct errand *first_errand(struct api *api)
{
    return CONTAINER_OF(api->keeping.next, struct errand, link);
}

static void drop_first(struct api *api)
{
    struct errand *errand = CONTAINER_OF(list_shift(&api->keeping), struct errand, link);

    api->keeping_size -= errand->size;
    if (errand->session) {
        errand->session->keeping = NULL;
        defer(errand->session->outbox.wake);
    }
    request_clear(&errand->request);
    verdict_clear(&errand->verdict);
    json_decref(errand->names);
    free(errand);
}

static void explain(struct api *api, struct errand *errand, int error)
{
    const char *path = store_path(api->store);

    if (error == -ENOMEM) {
        verdict_no_memory(&errand->verdict);
    } else if (error == -E2BIG) {
        verdict_refuse(&errand->verdict, ERROR_TOO_LARGE,
                       "char: a display is limited to 256 glyphs; \"rows\":[] removes one");
    } else if (store_is_locked(api->store)) {
        verdict_refuse(&errand->verdict, ERROR_STORAGE, "%s", store_trouble(api->store));
    } else {
        verdict_refuse(&errand->verdict, ERROR_STORAGE,
                       "cannot store it in %s: %s; nothing changed", path, strerror(-error));
    }
    targets_resolve(api->targets, &api->shop, access_everything(api->access), errand->names, false,
                    &errand->verdict);
    refusals_record(&api->refused, &errand->verdict, api->targets, "a client", false);
}

static void finish_first(struct api *api, int error)
{
    struct errand *errand = first_errand(api);
    size_t index;
    json_t *name;

    json_array_foreach (errand->names, index, name) {
        struct display *display = error ? NULL : shop_find(&api->shop, json_string_value(name));
        if (display && keep_apply(display, &errand->request) < 0)
            verdict_warn(&errand->verdict, "stored, but out of memory: %s has it after a restart",
                         display->config->name);
    }
    if (error)
        explain(api, errand, error);
    if (errand->session)
        session_answer(errand->session, &errand->verdict, errand->request.id,
                       errand->request.reply);
    drop_first(api);
}

static void on_stored(void *context, int error);

/* `power` is not stored, so it works even when the store does not. */
static bool is_power_alone(const struct request *request)
{
    const struct overrides *set = &request->overrides;

    return request->type == REQUEST_SET && !request->reset && set->brightness == UNSET &&
           set->contrast == UNSET && set->cursor == UNSET;
}

/* Returns what store_replace does. */
static int store_first(struct api *api)
{
    struct errand *errand = first_errand(api);
    if (is_power_alone(&errand->request))
        return 1;

    json_t *displays = copy_object(store_displays(api->store));
    int error = displays ? 0 : -ENOMEM;

    for (size_t i = 0; !error && i < json_array_size(errand->names); i++)
        error = edit_display(displays, json_string_value(json_array_get(errand->names, i)),
                             &errand->request);
    if (!error)
        return store_replace(api->store, displays, on_stored, api);
    json_decref(displays);
    return error;
}

static void serve_line(struct api *api)
{
    for (int result; !list_is_empty(&api->keeping) && (result = store_first(api)) != 0;)
        finish_first(api, MIN(result, 0));
}

static void on_stored(void *context, int error)
{
    finish_first(context, error);
    serve_line(context);
}

static json_t *list_names(const struct targets *targets)
{
    json_t *names = json_array();

    for (size_t i = 0; i < targets->count; i++) {
        if (json_array_append_new(names, json_string(targets->displays[i]->config->name)) < 0) {
            json_decref(names);
            return NULL;
        }
    }
    return names;
}

bool keep_request(struct session *session, struct request *request, const struct targets *targets,
                  struct verdict *verdict)
{
    struct api *api = session->api;
    size_t size = MAX(json_dumpb(request->root, NULL, 0, JSON_COMPACT), LEAST_SIZE);
    bool first = list_is_empty(&api->keeping);

    if (api->keeping_size + size > MAX_BYTES_IN_LINE)
        return verdict_refuse(verdict, ERROR_STORAGE, "the disk is not keeping up; try again");

    struct errand *errand = malloc(sizeof *errand);
    json_t *names = list_names(targets);
    if (!errand || !names) {
        free(errand);
        json_decref(names);
        return verdict_no_memory(verdict);
    }
    *errand = (struct errand){
        .session = session, .request = *request, .verdict = *verdict, .names = names, .size = size};
    *request = (struct request){0};
    *verdict = (struct verdict){0};
    session->keeping = &errand->session;
    list_append(&api->keeping, &errand->link);
    api->keeping_size += size;
    if (first)
        serve_line(api);
    return true;
}

void keep_abandon(struct api *api)
{
    while (!list_is_empty(&api->keeping))
        drop_first(api);
}
