/* The syntax that the configuration and slide files share: sections of "key = value" lines. */
#pragma once

#include "config/mistakes.h"

struct ini_entry {
    const char *key, *value; /* trimmed, and the value without its quotes */
    int line;
    char *unquoted; /* the value again, if it is from a file and had no quotes around it all */
    bool may_hold_comment;
    bool refused; /* a mistake was reported, so nothing more need be said of it */
};

struct ini_section {
    const char *kind, *name; /* as in [kind name]; the name may be empty */
    int line;
    struct ini_entry *entries;
    size_t entry_count;
};

struct ini {
    char *text; /* holds all the strings */
    struct ini_section *sections;
    size_t section_count;
    struct ini_entry *entries;
    size_t entry_count;
};

/* Lines that make no sense are added to `mistakes` and left out. Returns a negative errno only if
 * there is nothing to go on with. Either way, ini_clear frees `out`. */
int ini_read(const char *path, struct ini *out, struct mistakes *mistakes);
void ini_clear(struct ini *ini);

/* For an `unquoted` entry. Only its key's reader can tell a comment from the value, so these say
 * where one may start, and take it off. */
const char *ini_past_quotes(const struct ini_entry *entry);
void ini_end_value(struct ini_entry *entry, const char *end);
