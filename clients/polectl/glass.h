/* Draws a display's glass in a frame:
 *
 *   ┌ lane1 ─────────────┐
 *   │Whole milk 1L   1.29│
 *   │TOTAL           7.47│
 *   └──────────── online ┘
 */
#pragma once

#include "clients/polectl/terminal.h"

struct glass {
    const char *const *rows; /* UTF-8 */
    int row_count;
    const char *title, *caption; /* in the top and bottom edges; either may be NULL */
    enum colour caption_colour;
    bool dark; /* draws the rows faintly */
};

/* Prints the whole frame. */
void glass_draw(FILE *out, const struct glass *glass);

/* For frames side by side: the size, and one line from 0, without its newline. */
int glass_width(const struct glass *glass);
int glass_height(const struct glass *glass);
void glass_draw_line(FILE *out, const struct glass *glass, int line);
