/* The limits that the clients of one transport share: how many there may be, how long a stranger
 * may take to sign in, and how much memory their unfinished lines may hold. */
#pragma once

#include "daemon/api/core.h"

/* Every member may hold this much of an unfinished line. */
enum { CROWD_SHORT_LINE = 16 * 1024 };

struct crowd {
    struct api *api;
    struct list members;
    struct list strangers; /* that have yet to sign in, oldest first */
    size_t stranger_count;
    size_t long_line_bytes;
};

/* One client's place in it. Its owner fills in the first two, and only reads the rest. */
struct member {
    struct deferred *wake;
    /* Applies what has arrived until `until`, closes the connection and leaves. */
    void (*dismiss)(struct member *member, instant until);

    struct crowd *crowd;
    struct list link, stranger;
    instant sign_in_by; /* or NEVER */
    size_t long_line;
};

void crowd_init(struct crowd *crowd, struct api *api);

/* Whether a newcomer fits, if need be at a stranger's cost. */
bool crowd_make_room(struct crowd *crowd);

/* Tells one that does not fit so, in a JSON line, and closes `fd`. */
void crowd_turn_away(struct crowd *crowd, int fd);

/* The one that has waited longest to sign in, or NULL. */
struct member *crowd_oldest_stranger(const struct crowd *crowd);

/* Wakes every member after a reload, which may have changed who is admitted. */
void crowd_review(struct crowd *crowd);

/* Dismisses every member, with a short time for them all. */
void crowd_dismiss(struct crowd *crowd);

void member_join(struct member *member, struct crowd *crowd);
void member_leave(struct member *member);

/* Starts or ends its time to sign in. */
void member_set_admitted(struct member *member, bool admitted, instant now);

/* Notes how much input it holds, and returns whether the budget allows that. */
bool member_hold_input(struct member *member, size_t size);
