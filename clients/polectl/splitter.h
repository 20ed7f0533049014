/* Finds the JSON objects in a source, whether one a line, spread over lines or in an array. Their
 * text stays as written, but for its indentation. */
#pragma once

#include <jansson.h>

#include "clients/polectl/source.h"

/* Start as {.source = ...}. */
struct splitter {
    struct source *source;
    bool failed; /* something was reported */

    /* The current object. */
    char *text;
    size_t length;
    json_t *value;
    int line;

    bool in_array;
};

/* Moves to the next object as soon as its last byte is in, or returns false at the end. What is
 * not JSON is reported as file:line and passed over. */
bool splitter_next(struct splitter *splitter);

void splitter_clear(struct splitter *splitter);
