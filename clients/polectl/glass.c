#include "clients/polectl/glass.h"

static int label_width(const char *label)
{
    return label ? terminal_width(label) + 2 : 0;
}

static int inner_width(const struct glass *glass)
{
    int width = MAX(label_width(glass->title), label_width(glass->caption));
    for (int row = 0; row < glass->row_count; row++)
        width = MAX(width, terminal_width(glass->rows[row]));
    return width;
}

int glass_width(const struct glass *glass)
{
    return inner_width(glass) + 2;
}

int glass_height(const struct glass *glass)
{
    return glass->row_count + 2;
}

static void draw_label(FILE *out, const char *label, enum colour colour)
{
    if (!label)
        return;
    terminal_colour(out, colour);
    fputc(' ', out);
    terminal_print(out, label, label_width(label) - 1);
    terminal_colour(out, FAINT);
}

static void draw_edge(FILE *out, int width)
{
    while (width-- > 0)
        fputs("─", out);
}

void glass_draw_line(FILE *out, const struct glass *glass, int line)
{
    int width = inner_width(glass);
    terminal_colour(out, FAINT);
    if (line == 0) {
        fputs("┌", out);
        draw_label(out, glass->title, PLAIN);
        draw_edge(out, width - label_width(glass->title));
        fputs("┐", out);
    } else if (line <= glass->row_count) {
        fputs("│", out);
        terminal_colour(out, glass->dark ? FAINT : GLOW);
        terminal_print(out, glass->rows[line - 1], width);
        terminal_colour(out, FAINT);
        fputs("│", out);
    } else {
        fputs("└", out);
        draw_edge(out, width - label_width(glass->caption));
        draw_label(out, glass->caption, glass->caption_colour);
        fputs("┘", out);
    }
    terminal_colour(out, PLAIN);
}

void glass_draw(FILE *out, const struct glass *glass)
{
    for (int line = 0; line < glass_height(glass); line++) {
        glass_draw_line(out, glass, line);
        fputc('\n', out);
    }
}
