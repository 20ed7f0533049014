/* The one table of message fields, and how each is read. */
#pragma once

#include "daemon/api/request.h"

/* Slides are read like messages, but have fields of their own. */
enum { SLIDE_BANNER = REQUEST_TYPE_COUNT, SLIDE_TICKER };

#define OF(type) (1U << (type))

struct reader {
    struct request *request;
    struct slide *slide; /* the message's, or a playlist's */
    struct verdict *verdict;
    const char *place; /* before a field's name in errors, such as "slides[2]." */
    unsigned type;
    const struct field_rule *rule;
};

struct field_rule {
    const char *name;
    unsigned types, required_by;                        /* sets made with OF */
    bool (*read)(struct reader *reader, json_t *value); /* NULL for what is read beforehand */
    size_t detail;                                      /* for `read` */
};

enum { FIELD_RULES_MAX = 48 };

/* Ends with a NULL name. */
extern const struct field_rule field_rules[];

/* The index of the name that the value matches in a list that ends with NULL, or UNSET. */
int find_choice(const json_t *value, const char *const *names);

/* As "a, b or c". */
struct choices {
    char text[160];
};
struct choices list_choices(const char *const *names);
