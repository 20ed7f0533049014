#include "daemon/scene/entry.h"

#include <errno.h>
#include <stdlib.h>

#define WINK (200 * MILLISECOND)
#define RETRY (100 * MILLISECOND)

static struct entry *allocate(struct message *message)
{
    struct entry *entry = malloc(sizeof *entry);
    if (entry)
        *entry = (struct entry){.references = 1, .message = message_ref(message), .in_view = NEVER};
    return entry;
}

int entry_new(const struct style *style, struct message *message, struct remarks *remarks,
              struct entry **out)
{
    struct entry *entry = allocate(message);
    if (!entry)
        return -ENOMEM;

    int error = layout_message(style, message, remarks, &entry->show);
    if (error)
        entry_unref(entry);
    else
        *out = entry;
    return error;
}

int entry_new_like(const struct entry *model, struct entry **out)
{
    *out = allocate(model->message);
    if (!*out)
        return -ENOMEM;
    (*out)->show = show_ref(model->show);
    return 0;
}

struct entry *entry_ref(struct entry *entry)
{
    if (entry)
        entry->references++;
    return entry;
}

void entry_unref(struct entry *entry)
{
    if (!entry || --entry->references > 0)
        return;
    message_unref(entry->message);
    show_unref(entry->show);
    free(entry);
}

void entry_put(struct entry **place, struct entry *entry)
{
    entry_ref(entry);
    entry_unref(*place);
    *place = entry;
}

void entry_restyle(struct entry *entry, const struct style *style)
{
    show_unref(entry->show);
    entry->show = NULL;
    entry->lacked_memory = layout_message(style, entry->message, NULL, &entry->show) == -ENOMEM;
}

instant entry_draw(const struct entry *entry, instant now, struct frame *out, bool *whole)
{
    duration age = now - entry->in_view;

    *whole = !entry->lacked_memory && (!entry->winks || age >= WINK);
    if (!entry->show)
        return entry->lacked_memory ? now + RETRY : NEVER;
    duration next = show_draw(entry->show, age, out);
    if (!*whole) {
        show_hide_amount(entry->show, out);
        next = MIN(next, WINK);
    }
    return after(entry->in_view, next);
}
