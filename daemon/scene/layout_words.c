/* Banners, tickers and a till's own rows. */
#include <string.h>
#include <utf8proc.h>

#include "daemon/scene/layout_job.h"
#include "daemon/scene/wrap.h"
#include "proto/text/bidi.h"

/* Gives the text's first foreign currency sign the first claim on a glyph slot. */
static void reserve_currency_sign(struct job *job, const char *text)
{
    while (*text) {
        int32_t code_point = (uint8_t)*text;
        ssize_t size =
            code_point < 0x80 ? 1 : utf8proc_iterate((const uint8_t *)text, -1, &code_point);
        if (size > 1 && utf8proc_category(code_point) == UTF8PROC_CATEGORY_SC) {
            char sign[5] = {0};
            memcpy(sign, text, size);
            job_phrase(job, "text", sign, 0);
            return;
        }
        text += MAX(size, 1);
    }
}

/* Typesets all of the slide's text; the caller frees `out`. */
static void typeset_text(struct job *job, const struct slide *slide, const char *field,
                         size_t window, struct cells *out)
{
    cells_init(out);
    job_typeset(job, field, typeset_moving(&job->typesetter, slide->text, window, true, out));
}

static void put_given_row(struct job *job, int row, cell *cells, size_t count, enum align align)
{
    if (row >= job->size.rows) {
        if (row == job->size.rows)
            job_warn(job, "lines: only the first %d fit", job->size.rows);
        return;
    }
    if (wrap_squeeze(cells, &count, job->size.cols))
        job_warn(job, "lines: row %d was shortened to %d cells", row + 1, job->size.cols);
    bidi_reorder(cells, count, bidi_is_rtl(cells, count));
    show_align(show_row(job->show, 0, row), job->size.cols, cells, (int)count, align);
}

void layout_rows(struct job *job, const struct slide *slide)
{
    struct cells text;

    reserve_currency_sign(job, slide->text);
    /* Shortening can bring any two cells into view together. */
    typeset_text(job, slide, "lines", 4 * TEXT_MAX_CHARS, &text);
    bool shown = job_show(job, 1, NULL);
    for (size_t start = 0, end = 0, row = 0; shown && start < text.count; start = ++end, row++) {
        while (end < text.count && text.data[end] != '\n')
            end++;
        put_given_row(job, (int)row, text.data + start, end - start, slide->align);
    }
    cells_free(&text);
}

static int count_pages(const struct cells *text, struct size size)
{
    int lines = 0;
    for (size_t position = 0; position < text->count; lines++)
        wrap_next(text->data, text->count, size.cols, &position);
    return MAX((lines + size.rows - 1) / size.rows, 1);
}

void layout_banner(struct job *job, const struct slide *slide)
{
    struct cells text;

    reserve_currency_sign(job, slide->text);
    /* A page is its rows, and the space and line break after each. */
    typeset_text(job, slide, "text", (size_t)(job->size.cols + 2) * job->size.rows, &text);
    if (job_show(job, 0, &text)) {
        job->show->kind = SHOW_PAGES;
        job->show->align = slide->align;
        job->show->page_count = count_pages(&text, job->size);
    }
    cells_free(&text);
}

void layout_ticker(struct job *job, const struct slide *slide)
{
    int row = slide->row > 0 ? MIN(slide->row, job->size.rows) - 1 : job->size.rows - 1;
    struct cells text;

    reserve_currency_sign(job, slide->text);
    struct run title = job_phrase(job, "title", slide->title, job->size.cols);
    cells_init(&text);
    job_typeset(job, "text",
                typeset_looping(&job->typesetter, slide->text, job->size.cols, TICKER_GAP, &text));
    if (job_show(job, 1, &text)) {
        struct show *show = job->show;
        show->kind = SHOW_TICKER;
        show->row = row;
        show->repeat = slide->repeat;
        show->step = slide->step ? slide->step : job_step(job);
        show->rtl = bidi_is_rtl(text.data, text.count);
        show->rightwards =
            slide->direction == DIRECTION_OF_TEXT ? show->rtl : slide->direction == DIRECTION_RIGHT;
        bidi_reorder(show->text, show->length, show->rtl);
        show_align(show_row(show, 0, row == 0 ? 1 : 0), job->size.cols, title.cells, title.count,
                   slide->align);
    }
    cells_free(&text);
}

/* The line as seven-segment digits, or nothing if it is not one number that fits. */
static struct run read_number(const struct job *job, const char *line, size_t size)
{
    const struct money money = {.format = &job->config->money, .segments = true};
    char text[2 * FRAME_MAX_COLS + 1] = {0};
    struct decimal number;
    struct run digits = {0};

    memcpy(text, line, size < sizeof text ? size : 0);
    if (decimal_parse(text, &number) == 0)
        money_add_number(&money, &number, &digits);
    return digits.count <= job->size.cols ? digits : (struct run){0};
}

void layout_number(struct job *job, const struct slide *slide)
{
    struct run last = {0};

    for (const char *line = slide->text; *line;) {
        size_t size = strcspn(line, "\n");
        struct run digits = read_number(job, line, size);
        last = digits.count > 0 ? digits : last;
        line += size + (line[size] == '\n');
    }
    if (last.count == 0 && *slide->text)
        job_warn(job, "text: only numbers can be shown");
    if (job_show(job, 1, NULL))
        show_align(show_row(job->show, 0, 0), job->size.cols, last.cells, last.count, ALIGN_RIGHT);
}
