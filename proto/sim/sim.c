#include "proto/sim/screen.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    const struct sim_model *model;
} models[] = {
    {"aedex", &sim_aedex},     {"bolymin", &sim_bolymin},
    {"cd5220", &sim_cd5220},   {"cd5220-lcd", &sim_cd5220_lcd},
    {"dsp800", &sim_dsp800},   {"escpos", &sim_escpos},
    {"led8", &sim_led8},       {"logic", &sim_logic},
    {"nec-vfd", &sim_nec_vfd}, {"newhaven", &sim_bolymin},
    {"utc", &sim_utc},
};

static const struct sim_model *find_model(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(models); i++)
        if (strcmp(models[i].name, name) == 0)
            return models[i].model;
    return NULL;
}

static void apply_options(struct sim *sim, const struct sim_options *options)
{
    const struct sim_model *model = sim->model;
    sim->cols = options->cols > 0 ? MIN(options->cols, FRAME_MAX_COLS) : model->cols;
    sim->rows = options->rows > 0 ? MIN(options->rows, FRAME_MAX_ROWS) : model->rows;
    sim->width = model->hd44780 ? SIM_MAX_WIDTH : sim->cols;
    sim->lines = model->hd44780 ? 2 : sim->rows;
    sim->quirks = options->quirks;
    sim->hostile = options->hostile;
    sim->page_count = MIN(options->page_count, ALPHABET_MAX_PAGES);
    for (int i = 0; i < sim->page_count; i++)
        sim->pages[i] = options->pages[i];
}

int sim_new(const char *dialect, const struct sim_options *options, struct sim **out)
{
    const struct sim_model *model = find_model(dialect);
    if (!model)
        return -ENOENT;
    struct sim *sim = calloc(1, sizeof(*sim));
    if (!sim)
        return -ENOMEM;
    sim->model = model;
    apply_options(sim, options ? options : &(struct sim_options){0});
    sim_power_cycle(sim);
    *out = sim;
    return 0;
}

void sim_free(struct sim *sim)
{
    free(sim);
}

static const struct charset *power_on_charset(const struct sim *sim)
{
    for (int i = 0; i < sim->page_count; i++)
        if (sim->pages[i].number == UNSET || sim->pages[i].number == 0)
            return sim->pages[i].charset;
    return charset_find(sim->model->rom);
}

static void restore_defaults(struct sim *sim, bool display_selected, bool printer_selected)
{
    static const struct sim_glyph noise = {true, {{0x15, 0x0A, 0x17, 0x0A, 0x1D, 0x0A, 0x15}}};
    sim->state = (struct sim_state){.brightness = UNSET,
                                    .contrast = UNSET,
                                    .lit = true,
                                    .display_selected = display_selected,
                                    .printer_selected = printer_selected};
    sim->screen = (struct sim_screen){.charset = power_on_charset(sim), .glyphs_on = true};
    screen_erase(sim, 0, 0, sim->lines * sim->width);
    for (int slot = 0; slot < 8; slot++)
        sim->screen.glyphs[slot] = noise;
    if (sim->model->power_on)
        sim->model->power_on(sim);
}

void sim_reset(struct sim *sim, const uint8_t *args)
{
    screen_clear(sim, args);
    restore_defaults(sim, sim->state.display_selected, sim->state.printer_selected);
}

void sim_power_cycle(struct sim *sim)
{
    bool behind_printer = sim->model->shares_cable && sim->quirks & QUIRK_PRINTER_PASSTHROUGH;
    restore_defaults(sim, !behind_printer, behind_printer);
    sim->command = NULL;
    sim->received_count = 0;
    sim->answer.count = 0;
    sim->busy = 0;
}

static size_t take(struct sim_outbox *outbox, uint8_t *out, size_t size)
{
    size_t count = MIN(size, outbox->count);
    memcpy(out, outbox->bytes, count);
    outbox->count -= count;
    memmove(outbox->bytes, outbox->bytes + count, outbox->count);
    return count;
}

size_t sim_take_answer(struct sim *sim, uint8_t *out, size_t size)
{
    return take(&sim->answer, out, size);
}

size_t sim_take_paper(struct sim *sim, uint8_t *out, size_t size)
{
    return take(&sim->paper, out, size);
}

/* On four rows of an HD44780, the third and fourth are the rest of the first and second. */
static const struct sim_cell *cell_at(const struct sim *sim, int row, int col)
{
    int offset = row / sim->lines * sim->cols + sim->state.shift;
    return &sim->screen.cells[row % sim->lines][(col + offset) % sim->width];
}

uint8_t sim_code_at(const struct sim *sim, int row, int col)
{
    return cell_at(sim, row, col)->code;
}

const struct shape *sim_glyph_at(const struct sim *sim, int row, int col)
{
    if (!sim->state.lit || row < 0 || row >= sim->rows || col < 0 || col >= sim->cols)
        return NULL;
    const struct sim_cell *at = cell_at(sim, row, col);
    const struct sim_glyph *glyph = &sim->screen.glyphs[at->code < 0x10 ? at->code % 8 : at->code];
    return at->glyphs_on && glyph->defined ? &glyph->shape : NULL;
}

static cell read_cell(const struct sim *sim, int row, int col)
{
    const struct shape *shape = sim_glyph_at(sim, row, col);
    if (!shape)
        return cell_at(sim, row, col)->shown;
    uint32_t code_point = font_recognise(shape);
    return CELL_GLYPH | (code_point ? code_point : UNKNOWN_CHARACTER);
}

void sim_glass(const struct sim *sim, struct frame *out)
{
    frame_blank(out, sim->cols, sim->rows);
    out->lamp = sim->screen.lamp;
    for (int i = 0; sim->state.lit && i < sim->rows * sim->cols; i++)
        out->cells[i] = read_cell(sim, i / sim->cols, i % sim->cols);
}

const struct sim_state *sim_state(const struct sim *sim)
{
    return &sim->state;
}

const struct sim_record *sim_record(const struct sim *sim)
{
    return &sim->record;
}

duration sim_busy(const struct sim *sim)
{
    return sim->busy;
}

void sim_cursor(const struct sim *sim, int *row, int *col)
{
    *row = sim->screen.row;
    *col = (sim->screen.col + sim->width - sim->state.shift % sim->width) % sim->width;
    if (*col >= sim->cols && *row + sim->lines < sim->rows) {
        *row += sim->lines;
        *col -= sim->cols;
    }
    *col = MIN(*col + sim->screen.parked, sim->cols);
}
