#include "daemon/api/saved_sale.h"

#include "daemon/api/request.h"

void saved_sale_note(struct display *display, const struct message *message, struct text line,
                     struct moment moment)
{
    if (message_is_sale(message) || (message_is_pinned(message) && !message->background))
        snapshot_save(display->snapshot, line.bytes, line.size, moment.wall);
    else if (message_ends_sale(message) || message->type == MESSAGE_CLEAR)
        snapshot_erase(display->snapshot);
}

/* The scene is told when the message came, and so times it out as if nothing had happened. */
void saved_sale_restore(struct display *display)
{
    struct verdict verdict = {0};
    struct request request;
    struct entry *entry = NULL;
    struct moment since = moment_now();
    struct text line;
    int64_t saved;

    line.bytes = snapshot_read(display->snapshot, &line.size, &saved);
    /* If the clock has been set far back, nobody knows how old the price is. */
    if (!line.bytes || saved < 0 || saved > since.wall + MINUTE)
        return;
    since = (struct moment){since.now - MAX(since.wall - saved, 0), saved};
    if (request_read(&request, line_parse(line, &verdict), &verdict) && request.message &&
        entry_new(&display->style, request.message, NULL, &entry) == 0)
        scene_restore(display->scene, entry, since);
    entry_unref(entry);
    request_clear(&request);
    verdict_clear(&verdict);
}
