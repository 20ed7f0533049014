#include "daemon/api/restore.h"

#include <errno.h>
#include <string.h>

#include "daemon/api/keep.h"
#include "daemon/api/saved_sale.h"
#include "daemon/loop/log.h"

/* Takes over `root`. The request needs clearing. */
static int read_kept(struct request *request, json_t *root)
{
    struct verdict verdict = {0};
    bool ok = request_read(request, root, &verdict);
    int error = ok ? 0 : !root || verdict.code == ERROR_NO_MEMORY ? -ENOMEM : -EINVAL;

    verdict_clear(&verdict);
    return error;
}

/* With no display, it only checks. */
static int replay(struct display *display, json_t *root)
{
    struct request request;
    int error = read_kept(&request, root);

    if (!error && display)
        error = keep_apply(display, &request);
    request_clear(&request);
    return error;
}

static int replay_settings(struct display *display, json_t *settings)
{
    if (!settings || !json_is_object(settings))
        return settings ? -EINVAL : 0;
    return replay(display, json_pack("{ss sO* sO* sO*}", "type", "set", "brightness",
                                     json_object_get(settings, "brightness"), "contrast",
                                     json_object_get(settings, "contrast"), "cursor",
                                     json_object_get(settings, "cursor")));
}

static int replay_glyphs(struct display *display, json_t *glyphs)
{
    const char *key;
    json_t *rows;
    int error = glyphs && !json_is_object(glyphs) ? -EINVAL : 0;

    json_object_foreach (glyphs, key, rows) {
        if (!error)
            error = replay(display,
                           json_pack("{ss ss sO}", "type", "glyph", "char", key, "rows", rows));
    }
    return error;
}

/* `last` is the playlist that was read last, so that displays which shared one go on sharing it. */
static int replay_playlist(struct display *display, json_t *slides, struct request *last)
{
    int error = 0;

    if (slides && slides != last->slides) {
        request_clear(last);
        error = read_kept(last, json_pack("{ss sO}", "type", "playlist", "slides", slides));
    }
    if (error)
        request_clear(last);
    return error || !slides || !display ? error : keep_apply(display, last);
}

static int replay_all(struct display *display, json_t *kept, struct request *last_playlist)
{
    int error = replay_settings(display, json_object_get(kept, "settings"));

    if (!error)
        error = replay_glyphs(display, json_object_get(kept, "glyphs"));
    return error ? error
                 : replay_playlist(display, json_object_get(kept, "playlist"), last_playlist);
}

int restore_check(json_t *displays)
{
    struct request last_playlist = {0};
    const char *name;
    json_t *kept;
    int error = 0;

    json_object_foreach (displays, name, kept) {
        if (!error)
            error = replay_all(NULL, kept, &last_playlist);
    }
    request_clear(&last_playlist);
    return error;
}

void restore_new_displays(struct api *api)
{
    struct request last_playlist = {0};

    for (size_t i = 0; i < api->shop.count; i++) {
        struct display *display = api->shop.displays[i];
        if (display->restored)
            continue;
        display->restored = true;

        json_t *kept = json_object_get(store_displays(api->store), display->config->name);
        int error = replay_all(display, kept, &last_playlist);
        if (error)
            log_line(LOG_ERR, "%s: what was stored is not in force: %s (restart poled)",
                     display->config->name, strerror(-error));
        saved_sale_restore(display);
    }
    request_clear(&last_playlist);
}
