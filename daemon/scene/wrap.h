/* Fits typeset text to rows without ever parting a number. */
#pragma once

#include "proto/text/frame.h"

struct line {
    const cell *cells;
    int count;
};

static inline bool is_digit(cell c)
{
    return c >= '0' && c <= '9';
}

/* What a customer may read as a minus sign. */
static inline bool is_dash(cell c)
{
    c &= CELL_CHAR;
    return c == '-' || c == 0x2212 || (c >= 0x2010 && c <= 0x2015);
}

/* Whether a cut before the cell `at` would part a number. */
bool wrap_parts_number(const cell *text, size_t count, size_t at);

/* The last place up to `end` where cutting parts no number. */
size_t wrap_cut(const cell *text, size_t count, size_t end);

/* Takes the line that starts at `*position`, breaking at '\n' or between words, and moves
 * `*position` to the next. There are no more once it reaches `count`. */
struct line wrap_next(const cell *text, size_t count, int cols, size_t *position);

/* Shortens a row that a till laid out itself to `cols`, in place: first its padding goes, and then
 * its words, but not the number at its end. Says whether anything but padding was lost. */
bool wrap_squeeze(cell *row, size_t *count, int cols);
