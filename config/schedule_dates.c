/* Dates as people write them. */
#include "config/scan.h"
#include "config/schedule.h"

#define EXPECTED "expected dates with their years, such as 2026-12-24 or 2026-12-01..2026-12-23"

enum { EARLIEST = 10101, LATEST = 99991231 };

/* One of a date's three parts. A month's name has no digits. */
struct part {
    int value, digits;
};

static bool scan_part(const char **at, struct part *out)
{
    static const char *const months[] = {
        "january", "february",  "march",   "april",    "may",      "june", "july",
        "august",  "september", "october", "november", "december", NULL,
    };

    out->digits = scan_digits(at, &out->value);
    if (out->digits == 0) {
        out->value = scan_abbreviation(at, months, 3) + 1;
        return out->value > 0;
    }
    if (!scan_word(at, "th") && !scan_word(at, "st") && !scan_word(at, "nd"))
        scan_word(at, "rd");
    return true;
}

static void scan_joint(const char **at)
{
    SCAN_ANY(at, "-", "/", ".", ",", "\u2010", "\u2011", "–");
    scan_spaces(at);
}

static const char *make_date(int year, int month, int day, uint32_t *out)
{
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};

    timegm(&date); /* moves 30 February into March */
    if (date.tm_mon != month - 1 || date.tm_mday != day)
        return "the calendar has no such day";
    *out = year * 10000 + month * 100 + day;
    return NULL;
}

/* For a date that ends in its year. Those who write points put the day first. */
static const char *order_date(struct part a, struct part b, int year, bool points, uint32_t *out)
{
    if (a.digits > 2 || (a.digits == 0 && b.digits == 0))
        return EXPECTED;
    if (a.digits == 0 || (!points && b.value > 12))
        return make_date(year, a.value, b.value, out);
    if (b.digits == 0 || points || a.value > 12 || a.value == b.value)
        return make_date(year, b.value, a.value, out);
    return "the day and the month could be either way round; write year-month-day, as in "
           "2026-04-03";
}

static const char *scan_date(const char **at, uint32_t *out)
{
    struct part a, b, c;

    if (!scan_part(at, &a))
        return EXPECTED;
    if (a.digits == 8)
        return make_date(a.value / 10000, a.value / 100 % 100, a.value % 100, out);

    bool points = **at == '.';
    scan_joint(at);
    if (!scan_part(at, &b) || b.digits > 2)
        return EXPECTED;
    scan_joint(at);
    if (!scan_part(at, &c))
        return EXPECTED;
    if (a.digits == 4 && (c.digits == 1 || c.digits == 2))
        return make_date(a.value, b.value, c.value, out);
    if (c.digits == 2)
        return "a year needs all four digits, as in 2026-12-24";
    return c.digits == 4 ? order_date(a, b, c.value, points, out) : EXPECTED;
}

/* Either end may be left open. */
static const char *scan_date_range(const char **at, struct date_range *out)
{
    const char *wrong;

    *out = (struct date_range){EARLIEST, LATEST};
    if (scan_range_mark(at))
        return scan_date(at, &out->last);
    wrong = scan_date(at, &out->first);
    if (wrong)
        return wrong;
    if (!scan_range_mark(at))
        out->last = out->first;
    else if (**at && **at != ',')
        wrong = scan_date(at, &out->last);
    return !wrong && out->last < out->first ? "the last date is before the first" : wrong;
}

const char *schedule_parse_dates(const char *text, struct schedule *schedule)
{
    struct date_range ranges[SCHEDULE_MAX_RANGES];
    int count = 0;

    scan_spaces(&text);
    do {
        if (count == SCHEDULE_MAX_RANGES)
            return "expected at most 4 dates or ranges of dates";
        const char *wrong = scan_date_range(&text, &ranges[count++]);
        if (wrong)
            return wrong;
        scan_spaces(&text);
        if (*text == '/') /* ISO 8601's range, which must not pass for a list of two days */
            return EXPECTED;
        scan_list_mark(&text);
    } while (*text);
    for (int i = 0; i < count; i++)
        schedule->dates[i] = ranges[i];
    schedule->date_count = count;
    return NULL;
}
