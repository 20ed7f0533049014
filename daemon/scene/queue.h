/* The messages that wait for a display, and how fast they must move to keep up with the till. */
#pragma once

#include "daemon/scene/entry.h"

/* Starts as zeroes. */
struct queue {
    struct entry *first, *last;
    size_t count;
};

/* Takes over the caller's reference, and gives it back. */
void queue_push(struct queue *queue, struct entry *entry);
struct entry *queue_pop(struct queue *queue);

/* Whether more wait than could each be glimpsed within `max_lag`. Never true of one alone. */
bool queue_is_overfull(const struct queue *queue, const struct display_config *config);

/* When the first must show, to be on the glass within `max_lag`. */
instant queue_deadline(const struct queue *queue, const struct display_config *config);

/* When the first should replace a screen shown at `shown`: after `hold`, or as much sooner as lets
 * every one that waits have an equal time and meet its deadline. */
instant queue_turn(const struct queue *queue, const struct display_config *config, instant shown,
                   duration hold);
