#include "daemon/display/waiter.h"

void waiters_add(struct list *waiters, struct waiter *waiter, struct entry *entry)
{
    waiter->entry = entry_ref(entry);
    list_append(waiters, &waiter->link);
}

void waiter_cancel(struct waiter *waiter)
{
    list_remove(&waiter->link);
    entry_unref(waiter->entry);
    waiter->entry = NULL;
}

static void answer(struct waiter *waiter, enum outcome outcome)
{
    waiter_cancel(waiter);
    waiter->done(waiter, outcome);
}

void waiters_give_up(struct list *waiters)
{
    for (struct list *link; (link = list_shift(waiters));)
        answer(CONTAINER_OF(link, struct waiter, link), OUTCOME_OFFLINE);
}

void waiters_answer(struct list *waiters)
{
    list_each (link, waiters) {
        struct waiter *waiter = CONTAINER_OF(link, struct waiter, link);
        if (waiter->entry->fate != FATE_PENDING)
            answer(waiter, waiter->entry->fate == FATE_SHOWN ? OUTCOME_WRITTEN : OUTCOME_SKIPPED);
    }
}
