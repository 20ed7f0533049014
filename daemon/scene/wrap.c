#include "daemon/scene/wrap.h"

#include <string.h>

enum { GROUP = 3, LONGEST_SIGN = sizeof " EUR" - 1, LONGEST_TAIL = sizeof "- rub." - 1 };

/* Whether a space stands as in 1 234,56, and not between two numbers as in 120.00 140.00. */
static bool groups_digits(const cell *text, size_t count, size_t at)
{
    size_t start = at, end = at + 1;

    while (start > 0 && at - start <= GROUP && is_digit(text[start - 1]))
        start--;
    while (end < count && end - at <= GROUP + 1 && is_digit(text[end]))
        end++;
    bool after_fraction = start > 0 && (text[start - 1] == '.' || text[start - 1] == ',');
    return start < at && at - start <= GROUP && !after_fraction && end - at == GROUP + 1;
}

/* Whether the cell is a digit, or the sign, point or grouping of a number. */
static bool in_number(const cell *text, size_t count, size_t at)
{
    bool digit_follows = at + 1 < count && is_digit(text[at + 1]);
    bool digit_precedes = at > 0 && is_digit(text[at - 1]);

    switch (text[at]) {
    case '-':
        return digit_follows || digit_precedes;
    case '.':
    case ',':
    case '\'':
        return digit_follows && digit_precedes;
    case ' ':
        return groups_digits(text, count, at);
    default:
        return is_digit(text[at]);
    }
}

bool wrap_parts_number(const cell *text, size_t count, size_t at)
{
    return at > 0 && at < count && in_number(text, count, at) && in_number(text, count, at - 1);
}

size_t wrap_cut(const cell *text, size_t count, size_t end)
{
    while (wrap_parts_number(text, count, end))
        end--;
    return end;
}

/* Where to end a line that is longer than `cols`. */
static size_t find_break(const cell *text, size_t count, size_t cols)
{
    for (size_t end = cols; end > 0; end--)
        if (text[end] == ' ' && !in_number(text, count, end))
            return end;
    size_t end = wrap_cut(text, count, cols);
    /* Groups of digits that fill more than a row are more likely a list than one number. */
    for (size_t at = cols; end == 0 && at > 0; at--)
        end = text[at] == ' ' ? at : 0;
    return end > 0 ? end : cols;
}

struct line wrap_next(const cell *text, size_t count, int cols, size_t *position)
{
    const cell *start = text + *position;
    size_t left = count - *position, end = 0;

    while (end < left && end <= (size_t)cols && start[end] != '\n')
        end++;
    if (end > (size_t)cols)
        end = find_break(start, left, cols);

    size_t next = end;
    while (next < left && start[next] == ' ')
        next++;
    *position += next + (next < left && start[next] == '\n');
    while (end > 0 && start[end - 1] == ' ')
        end--;
    return (struct line){start, (int)end};
}

/* Whether `last` would read as the minus or the thousands of a number one space after it. */
static bool would_join(cell last, const cell *next, size_t count)
{
    size_t digits = 0;

    while (digits < count && digits <= GROUP && is_digit(next[digits]))
        digits++;
    return is_dash(last) ? digits > 0 : is_digit(last) && digits == GROUP;
}

/* Drops up to `excess` spaces, from the right, leaving one between words, or two where they would
 * join. */
static size_t drop_padding(cell *row, size_t count, size_t excess)
{
    size_t kept = count;

    for (size_t at = count; at-- > 0;) {
        bool spare = row[at] == ' ' && (kept == count || at == 0 || row[at - 1] == ' ');
        bool parts = at >= 2 && would_join(row[at - 2], row + kept, count - kept);
        if (spare && !parts && excess > 0)
            excess--;
        else
            row[--kept] = row[at];
    }
    memmove(row, row + kept, (count - kept) * sizeof *row);
    return count - kept;
}

/* Takes in a minus that stands apart from the amount at `start`, as in "- 1.29" or "-EUR 1.29". */
static size_t include_minus(const cell *row, size_t start)
{
    for (size_t at = start; at-- > 0 && start - at <= LONGEST_SIGN + 1 && !is_digit(row[at]);)
        if (row[at] == '-' && (at == 0 || row[at - 1] == ' ' || row[at - 1] == '.'))
            return at;
    return start;
}

static size_t after_last_digit(const cell *row, size_t count)
{
    while (count > 0 && !is_digit(row[count - 1]))
        count--;
    return count;
}

/* If the row's last number has decimals and would be lost, the words after it go first, but for
 * what may be a currency. Returns the new count. */
static size_t drop_words_after_amount(const cell *row, size_t count, size_t room)
{
    size_t end = after_last_digit(row, count), point = end;

    while (point > 0 && is_digit(row[point - 1]))
        point--;
    bool has_decimals = point > 1 && end - point >= 2 && is_digit(row[point - 2]) &&
                        (row[point - 1] == '.' || row[point - 1] == ',');
    if (!has_decimals || count - end <= LONGEST_TAIL || wrap_cut(row, count, room) >= end)
        return count;
    for (size_t at = end + LONGEST_SIGN + 1; at > end; at--)
        if (row[at] == ' ')
            return at;
    return end + (row[end] == '-');
}

/* Where the row's last word with a digit starts, if no more than a currency sign follows it. Of a
 * word too wide for `room`, as with a line of dots, only the number counts. */
static size_t find_closing_amount(const cell *row, size_t count, size_t room)
{
    size_t at = after_last_digit(row, count);

    if (at == 0 || count - at > LONGEST_TAIL)
        return count;

    size_t number = wrap_cut(row, count, at - 1);
    while (at > 0 && (row[at - 1] != ' ' || in_number(row, count, at - 1)))
        at--;
    at = include_minus(row, at);
    return count - at <= room ? at : include_minus(row, number);
}

bool wrap_squeeze(cell *row, size_t *count, int cols)
{
    const size_t room = cols;

    if (*count > room)
        *count = drop_padding(row, *count, *count - room);
    if (*count <= room)
        return false;

    *count = drop_words_after_amount(row, *count, room);
    size_t amount = find_closing_amount(row, *count, room), width = *count - amount;
    if (width == 0 || width > room) {
        *count = wrap_cut(row, *count, room);
        return true;
    }
    size_t head = width < room ? wrap_cut(row, *count, room - width - 1) : 0;
    if (head > 0 && head == room - width - 1 && would_join(row[head - 1], row + amount, width))
        head = wrap_cut(row, *count, head - 1);
    memmove(row + room - width, row + amount, width * sizeof *row);
    for (size_t at = head; at < room - width; at++)
        row[at] = ' ';
    *count = room;
    return true;
}
