#include "config/schedule.h"

#include <string.h>

bool schedule_is_always(const struct schedule *schedule)
{
    return !schedule->days && !schedule->hour_count && !schedule->date_count;
}

static bool includes_day(const struct schedule *schedule, const struct tm *day)
{
    uint32_t date = (day->tm_year + 1900U) * 10000 + (day->tm_mon + 1) * 100 + day->tm_mday;

    if (schedule->days && !(schedule->days >> day->tm_wday & 1))
        return false;
    for (int i = 0; i < schedule->date_count; i++)
        if (date >= schedule->dates[i].first && date <= schedule->dates[i].last)
            return true;
    return schedule->date_count == 0;
}

static bool includes_day_before(const struct schedule *schedule, const struct tm *day)
{
    struct tm before = {
        .tm_year = day->tm_year, .tm_mon = day->tm_mon, .tm_mday = day->tm_mday - 1};

    timegm(&before); /* only for its calendar, in which no day is short or long */
    before.tm_wday = (day->tm_wday + 6) % 7;
    return includes_day(schedule, &before);
}

bool schedule_includes(const struct schedule *schedule, const struct tm *local)
{
    int minute = local->tm_hour * 60 + local->tm_min;
    bool since_today = schedule->hour_count == 0, since_yesterday = false;

    for (int i = 0; i < schedule->hour_count; i++) {
        struct hour_range range = schedule->hours[i];
        bool overnight = range.until < range.from;
        since_today |= minute >= range.from && (overnight || minute < range.until);
        since_yesterday |= overnight && minute < range.until;
    }
    return (since_today && includes_day(schedule, local)) ||
           (since_yesterday && includes_day_before(schedule, local));
}

bool schedule_equal(const struct schedule *a, const struct schedule *b)
{
    return a->days == b->days && a->hour_count == b->hour_count && a->date_count == b->date_count &&
           memcmp(a->hours, b->hours, a->hour_count * sizeof *a->hours) == 0 &&
           memcmp(a->dates, b->dates, a->date_count * sizeof *a->dates) == 0;
}
