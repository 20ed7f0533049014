/* Prices and totals. Whatever else gives way, every digit of an amount is shown. */
#include "daemon/scene/layout_job.h"
#include "daemon/scene/wrap.h"
#include "proto/text/bidi.h"

static const struct {
    enum label label;
    enum lamp lamp;
} figure_kinds[FIGURE_COUNT] = {
    [FIGURE_AMOUNT] = {LABEL_TOTAL, LAMP_TOTAL}, [FIGURE_TOTAL] = {LABEL_TOTAL, LAMP_TOTAL},
    [FIGURE_PAID] = {LABEL_PAID, LAMP_PAID},     [FIGURE_CHANGE] = {LABEL_CHANGE, LAMP_CHANGE},
    [FIGURE_DUE] = {LABEL_DUE, LAMP_TOTAL},
};

static const enum label kind_labels[] = {
    [KIND_DISCOUNT] = LABEL_DISCOUNT,
    [KIND_SURCHARGE] = LABEL_SURCHARGE,
    [KIND_VOID] = LABEL_VOID,
    [KIND_REFUND] = LABEL_REFUND,
};

/* A message's money, as this display will spell it. */
struct bill {
    struct job *job;
    struct money money;
    bool warns_of_sign; /* once, and only for a message's own currency */
    const struct decimal *figures;
};

static bool has(const struct bill *bill, enum figure figure)
{
    return decimal_given(&bill->figures[figure]);
}

static void check_width(struct bill *bill, enum figure figure)
{
    int cols = bill->job->size.cols;
    char text[DECIMAL_TEXT_SIZE];

    if (money_fit(&bill->money, &bill->figures[figure], cols).count <= cols)
        return;
    decimal_format(&bill->figures[figure], text);
    job_refuse(bill->job, "%s: %s is wider than the %d cells of a row", figure_name(figure), text,
               cols);
}

/* The currency sign is typeset before anything else, so it has the first claim on a glyph slot. */
static void open_bill(struct bill *bill, struct job *job, const struct message *message)
{
    const struct money_format *format = message->has_money ? &message->money : &job->config->money;

    bill->job = job;
    bill->warns_of_sign = message->has_money;
    bill->money =
        (struct money){.format = format, .segments = job->config->panel.dialect->digits_only};
    if (!bill->money.segments) {
        bill->money.prefix = job_phrase(job, "money", format->prefix, FRAME_MAX_COLS);
        bill->money.suffix = job_phrase(job, "money", format->suffix, FRAME_MAX_COLS);
    }
    bill->figures = message->figures;
    for (enum figure figure = FIGURE_AMOUNT; figure <= FIGURE_DUE; figure++)
        if (has(bill, figure))
            check_width(bill, figure);
}

/* `left` at the start of a row and `right` at its end. Returns where `right` went. */
static struct field put_row(struct job *job, int screen, int row, const struct run *left,
                            const struct run *right)
{
    cell *cells = show_row(job->show, screen, row);
    int cols = job->size.cols;

    if (left)
        show_align(cells, cols, left->cells, left->count, ALIGN_LEFT);
    show_align(cells, cols, right->cells, right->count, ALIGN_RIGHT);
    return (struct field){(row + 1) * cols - right->count, right->count};
}

struct labelled {
    struct run label, amount;
};

/* Where spaces group thousands, "Size 2" one space before "299,00" would read as 2 299,00. */
static bool runs_into(const struct bill *bill, cell last, const struct run *amount)
{
    return bill->money.format->group == ' ' && is_digit(last) && is_digit(amount->cells[0]);
}

static bool row_fits(const struct bill *bill, const struct labelled *row)
{
    int spare = bill->job->size.cols - row->label.count - row->amount.count;

    if (row->label.count == 0 || spare != 1)
        return spare >= (row->label.count > 0);

    cell last = row->label.cells[row->label.count - 1];
    return !runs_into(bill, last, &row->amount) && !is_dash(last);
}

/* Without its sign, a second currency looks like the shop's own. */
static void check_sign(struct bill *bill, enum figure figure, const struct run *spelt)
{
    const struct money *money = &bill->money;

    if (bill->warns_of_sign && money->prefix.count + money->suffix.count > 0 &&
        spelt->count == money_fit(money, &bill->figures[figure], 0).count) {
        job_warn(bill->job, "money: no room for the currency sign");
        bill->warns_of_sign = false;
    }
}

static struct labelled label_figure(struct bill *bill, enum figure figure, const char *label)
{
    struct job *job = bill->job;
    struct labelled row;

    if (!label)
        label = display_config_label(job->config, figure_kinds[figure].label);
    row.label = job_phrase(job, "label", label, job->size.cols);
    row.amount = money_fit(&bill->money, &bill->figures[figure],
                           job->size.cols - row.label.count - (row.label.count > 0));
    for (int room = job->size.cols - row.amount.count - 1;
         row.label.count > 0 && !row_fits(bill, &row); room--)
        row.label = job_phrase(job, "label", label, room);
    check_sign(bill, figure, &row.amount);
    return row;
}

static void put_segments(struct bill *bill, int screen, enum figure figure, enum lamp lamp)
{
    struct run digits = money_fit(&bill->money, &bill->figures[figure], 0);
    struct screen *out = &bill->job->show->screens[screen];

    out->amount = put_row(bill->job, screen, 0, NULL, &digits);
    out->lamp = lamp;
}

/* Ways to say how many at what price, from the fullest down. A number shows whole or not at all. */
static const struct wording {
    enum spelling amount, unit_price;
    bool with_unit, with_price;
    const char *times;
} wordings[] = {
    {SPELL_FULL, SPELL_FULL, true, true, " x "},
    {SPELL_UNGROUPED, SPELL_UNGROUPED, true, true, " x "},
    {SPELL_UNGROUPED, SPELL_BARE, true, true, " x "},
    {SPELL_BARE, SPELL_BARE, true, true, " x "},
    {SPELL_UNGROUPED, SPELL_BARE, false, true, " x "},
    {SPELL_BARE, SPELL_BARE, false, true, " x "},
    {SPELL_UNGROUPED, SPELL_BARE, false, true, "x"},
    {SPELL_BARE, SPELL_BARE, false, true, "x"},
    {SPELL_FULL, SPELL_BARE, true, false, NULL},
    {SPELL_BARE, SPELL_BARE, true, false, NULL},
};

/* "0.482kg x 1.99", or with a part missing "0.482kg", "x2", "1.99/kg" or "@ 1.99". After "2 x" the
 * amount would pass for the price of one. */
static struct run word_quantity(const struct bill *bill, const struct run *unit,
                                const struct wording *wording)
{
    bool with_qty = has(bill, FIGURE_QTY), with_unit = wording->with_unit && unit->count > 0;
    bool with_price = wording->with_price && has(bill, FIGURE_UNIT_PRICE);
    struct run run = {0};

    if (with_qty) {
        run_add_ascii(&run, with_price || with_unit ? "" : "x");
        money_add_number(&bill->money, &bill->figures[FIGURE_QTY], &run);
        /* Two of "100g" are not 2100g. */
        run_add_ascii(&run, with_unit && is_digit(unit->cells[0]) ? "x" : "");
        run_add_cells(&run, unit->cells, with_unit ? unit->count : 0);
        run_add_ascii(&run, with_price ? wording->times : "");
    }
    if (!with_price)
        return run;
    run_add_ascii(&run, with_qty || with_unit ? "" : "@ ");
    money_add_amount(&bill->money, &bill->figures[FIGURE_UNIT_PRICE], wording->unit_price, &run);
    if (!with_qty && with_unit) {
        run_add(&run, '/');
        run_add_cells(&run, unit->cells, unit->count);
    }
    return run;
}

static struct labelled quantity_row(struct bill *bill, const char *unit_text)
{
    const struct decimal *amount = &bill->figures[FIGURE_AMOUNT];
    int cols = bill->job->size.cols;

    if (has(bill, FIGURE_QTY) || has(bill, FIGURE_UNIT_PRICE)) {
        struct run unit = job_phrase(bill->job, "unit", unit_text, cols);
        for (size_t i = 0; i < ARRAY_SIZE(wordings); i++) {
            struct labelled row = {.label = word_quantity(bill, &unit, &wordings[i])};
            money_add_amount(&bill->money, amount, wordings[i].amount, &row.amount);
            if (row_fits(bill, &row))
                return row;
        }
    }
    return (struct labelled){.amount = money_fit(&bill->money, amount, cols)};
}

/* Returns how many of its cells are the kind's label and the space after it. */
static int typeset_name(struct job *job, const struct message *message, struct cells *name)
{
    struct typesetter *typesetter = &job->typesetter;

    if (message->kind != KIND_ITEM) {
        job_typeset(job, "kind",
                    typeset_still(typesetter,
                                  display_config_label(job->config, kind_labels[message->kind]),
                                  name));
        job_typeset(job, "kind", name->count > 0 ? cells_append(name, ' ') : 0);
    }
    int kind_width = (int)name->count;
    job_typeset(job, "name",
                typeset_moving(typesetter, message->slide.text, job->size.cols, false, name));
    /* Tills pad names to a column's width, and padding is nothing to scroll to. */
    while (name->count > 0 && name->data[name->count - 1] == ' ')
        name->count--;
    return kind_width;
}

/* The name over the quantity and the amount. */
static void put_item_screen(struct job *job, const struct labelled *quantity)
{
    struct screen *screen = &job->show->screens[0];
    screen->name = (struct field){0, job->size.cols};
    screen->amount = put_row(job, 0, 1, &quantity->label, &quantity->amount);
}

/* The name beside the amount, which leaves a row for the total. Its first `kind_width` cells are a
 * label, and so outrank the amount's grouping and sign. */
static void put_brief_screen(struct bill *bill, int index, int kind_width)
{
    struct job *job = bill->job;
    struct screen *screen = &job->show->screens[index];
    struct run amount =
        money_fit(&bill->money, &bill->figures[FIGURE_AMOUNT], job->size.cols - kind_width);
    const cell *name = job->show->text;
    size_t length = job->show->length, width = MAX(job->size.cols - amount.count - 1, 0);
    bool crowds = false;

    check_sign(bill, FIGURE_AMOUNT, &amount);
    /* Each of these cells comes next to the amount as the name scrolls. */
    for (size_t at = width - 1; at < length; at++)
        crowds = crowds || runs_into(bill, name[at], &amount);
    screen->name = (struct field){0, width - crowds};
    screen->amount = put_row(job, index, 0, NULL, &amount);
}

static void put_price(struct bill *bill, const struct message *message, struct cells *name)
{
    struct job *job = bill->job;
    bool with_total = has(bill, FIGURE_TOTAL);
    bool brief = with_total && job->size.rows == 2;
    bool detailed = !brief || has(bill, FIGURE_QTY) || has(bill, FIGURE_UNIT_PRICE);
    struct labelled total =
        with_total ? label_figure(bill, FIGURE_TOTAL, NULL) : (struct labelled){0};
    struct labelled quantity = quantity_row(bill, message->unit);
    int kind_width = typeset_name(job, message, name);

    if (!job_show(job, detailed + brief, name))
        return;
    job->show->step = job->config->cut_long_names ? 0 : job_step(job);
    job->show->rtl = bidi_is_rtl(name->data, name->count);
    bidi_reorder(job->show->text, job->show->length, job->show->rtl);

    int last = job->show->screen_count - 1;
    if (detailed) {
        check_sign(bill, FIGURE_AMOUNT, &quantity.amount);
        put_item_screen(job, &quantity);
    }
    if (brief)
        put_brief_screen(bill, last, kind_width);
    if (with_total)
        put_row(job, last, job->size.rows - 1, &total.label, &total.amount);
}

void layout_price(struct job *job, const struct message *message)
{
    struct bill bill;
    struct cells name;

    open_bill(&bill, job, message);
    if (!bill.money.segments) {
        cells_init(&name);
        put_price(&bill, message, &name);
        cells_free(&name);
    } else if (job_show(job, 1 + has(&bill, FIGURE_TOTAL), NULL)) {
        put_segments(&bill, 0, FIGURE_AMOUNT, LAMP_PRICE);
        if (has(&bill, FIGURE_TOTAL))
            put_segments(&bill, 1, FIGURE_TOTAL, LAMP_TOTAL);
    }
}

/* The figures of a total, in the order of their rows. Until it is paid, TOTAL or DUE stays in view,
 * and the zeros that a till sends for "nothing yet" are left out. */
static int choose_figures(const struct bill *bill, bool paid, enum figure chosen[FRAME_MAX_ROWS])
{
    const struct decimal *figures = bill->figures;
    int rows = bill->job->size.rows, count = 0;
    bool owes = decimal_is_positive(&figures[FIGURE_DUE]);
    bool with_paid = has(bill, FIGURE_PAID), with_change = has(bill, FIGURE_CHANGE);
    /* On a single row, a `due` of nothing would light the lamp for a total of 0.00. */
    bool with_due = owes || (has(bill, FIGURE_DUE) && rows > 1);

    if (paid) {
        with_due = with_due && (!with_change || rows == FRAME_MAX_ROWS);
    } else {
        with_due = owes || (with_due && !with_paid && !with_change);
        with_paid = !decimal_is_zero(&figures[FIGURE_PAID]) && rows > 1;
        with_change = decimal_is_positive(&figures[FIGURE_CHANGE]) && rows == FRAME_MAX_ROWS;
    }
    chosen[count++] = FIGURE_AMOUNT;
    if (with_paid)
        chosen[count++] = FIGURE_PAID;
    if (with_change)
        chosen[count++] = FIGURE_CHANGE;
    if (with_due)
        chosen[count++] = FIGURE_DUE;
    return count;
}

void layout_total(struct job *job, const struct message *message)
{
    enum figure chosen[FRAME_MAX_ROWS];
    struct bill bill;

    open_bill(&bill, job, message);
    int count = choose_figures(&bill, message_is_paid(message), chosen);
    if (!job_show(job, 1, NULL))
        return;
    /* Where the rows are too few, the later figures matter more. */
    int first = MAX(count - job->size.rows, 0);
    for (int row = 0; first + row < count; row++) {
        enum figure figure = chosen[first + row];
        if (bill.money.segments) {
            put_segments(&bill, 0, figure, figure_kinds[figure].lamp);
            continue;
        }
        struct labelled line =
            label_figure(&bill, figure, figure == FIGURE_AMOUNT ? message->slide.text : NULL);
        put_row(job, 0, row, &line.label, &line.amount);
    }
}
