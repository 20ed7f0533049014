/* Days of the week as people write them. */
#include <ctype.h>

#include "config/scan.h"
#include "config/schedule.h"

enum { WEEKDAYS = 0x3E, WEEKEND = 0x41, EVERY_DAY = 0x7F };

static int scan_day(const char **at)
{
    static const char *const names[] = {"sundays",   "mondays", "tuesdays",  "wednesdays",
                                        "thursdays", "fridays", "saturdays", NULL};
    return scan_word(at, "weds") ? 3 : scan_abbreviation(at, names, 2);
}

/* Reads a day, a range or a word for several, and returns their bits, or 0. */
static uint8_t scan_days(const char **at)
{
    static const struct {
        const char *word;
        uint8_t days;
    } sets[] = {
        {"weekdays", WEEKDAYS},  {"weekday", WEEKDAYS}, {"weekends", WEEKEND},
        {"weekend", WEEKEND},    {"daily", EVERY_DAY},  {"every day", EVERY_DAY},
        {"everyday", EVERY_DAY}, {"all", EVERY_DAY},    {"*", EVERY_DAY},
    };

    for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
        if (scan_word(at, sets[i].word))
            return sets[i].days;

    int day = scan_day(at);
    int last = scan_range_mark(at) ? scan_day(at) : day;
    if (day == UNSET || last == UNSET)
        return 0;
    uint8_t days = 1 << last;
    for (; day != last; day = (day + 1) % 7)
        days |= 1 << day;
    return days;
}

const char *schedule_parse_days(const char *text, struct schedule *schedule)
{
    uint8_t all = 0;

    scan_spaces(&text);
    do {
        if (isdigit((uint8_t)*text))
            return "a number could count from Sunday or from Monday; write names, as in Mon-Fri";
        uint8_t days = scan_days(&text);
        if (!days)
            return "expected English days, such as Mon-Fri or Sat, Sun";
        all |= days;
        scan_list_mark(&text);
    } while (*text);
    schedule->days = all == EVERY_DAY ? 0 : all;
    return NULL;
}
