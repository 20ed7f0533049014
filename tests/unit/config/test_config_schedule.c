#include "tests/unit/config/fixture.h"

typedef const char *part_parser(const char *text, struct schedule *schedule);

/* All of the spellings must read as `wanted`. */
static void assert_spellings(part_parser *parse, struct schedule wanted, const char *const *texts)
{
    for (; *texts; texts++) {
        struct schedule got = {0};
        const char *wrong = parse(*texts, &got);
        if (wrong || !schedule_equal(&got, &wanted))
            fail_msg("%s: %s", *texts, wrong ? wrong : "misread");
    }
}

#define SPELLINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

static void assert_days(uint8_t days, const char *const *texts)
{
    assert_spellings(schedule_parse_days, (struct schedule){.days = days}, texts);
}

static void assert_hours(int from, int until, const char *const *texts)
{
    struct schedule wanted = {.hour_count = 1, .hours = {{from, until}}};
    assert_spellings(schedule_parse_hours, wanted, texts);
}

static void assert_dates(int first, int last, const char *const *texts)
{
    struct schedule wanted = {.date_count = 1, .dates = {{first, last}}};
    assert_spellings(schedule_parse_dates, wanted, texts);
}

TEST(days_have_many_spellings)
{
    assert_days(0x3E, SPELLINGS("Mon-Fri", "MON – FRI", "monday to friday", "Mo-Fr", "Mon..Fri",
                                "Mon.-Fri.", "weekdays", "Mon,Tues,Weds,Thurs,Fri", "Mon Tue-Fri"));
    assert_days(0x41, SPELLINGS("Sat-Sun", "Sat/Sun", "Saturdays and Sundays", "weekend"));
    assert_days(0x63, SPELLINGS("Fri-Mon"));
    assert_days(0, SPELLINGS("daily", "Mon-Sun"));
}

TEST(hours_have_many_spellings)
{
    assert_hours(420, 660,
                 SPELLINGS("07:00-11:00", "7:00–11:00", "7am-11am", "7 AM to 11 AM", "7-11",
                           "7-11am", "7.00-11.00", "7h00-11h", "0700-1100", "07:00:00-11:00:00",
                           "7:00\u202Fa.m. - 11:00\u202Fa.m."));
    assert_hours(540, 1020, SPELLINGS("9am-5pm", "9-5pm", "9am-5", "9-17"));
    assert_hours(1140, 1380, SPELLINGS("7-11pm"));
    assert_hours(420, 1380, SPELLINGS("07:00-11pm"));
    assert_hours(720, 780, SPELLINGS("12-1pm", "noon-1", "12pm-13:00"));
    assert_hours(1320, 360, SPELLINGS("22:00-06:00", "22-6", "10pm-6am", "10-6am"));
    assert_hours(0, 1440, SPELLINGS("00:00-24:00", "12am-24"));
}

TEST(dates_have_many_spellings)
{
    assert_dates(20261201, 20261223,
                 SPELLINGS("2026-12-01..2026-12-23", "2026-12-01 - 2026-12-23",
                           "2026-12-1–2026-12-23", "2026/12/01 to 2026/12/23", "20261201-20261223",
                           "01.12.2026-23.12.2026", "1 Dec 2026..23 December 2026",
                           "Dec. 1st, 2026 to Dec 23rd, 2026", "01-Dec-2026..23-DEC-2026"));
    assert_dates(20261223, 20261223, SPELLINGS("2026-12-23", "23/12/2026", "12/23/2026"));
    assert_dates(20280229, 99991231, SPELLINGS("2028-02-29.."));
    assert_dates(10101, 20261223, SPELLINGS("..2026-12-23", "until 2026-12-23"));
}

TEST(what_is_ambiguous_or_impossible_names_its_cause)
{
    static const struct {
        part_parser *parse;
        const char *text, *cause;
    } cases[] = {
        {schedule_parse_days, "1-5", "Sunday or from Monday"},
        {schedule_parse_days, "T", "expected"},
        {schedule_parse_days, "Mon-", "expected"},
        {schedule_parse_days, "", "expected"},
        {schedule_parse_hours, "9-5", "afternoon"},
        {schedule_parse_hours, "9:00-5:30", "afternoon"},
        {schedule_parse_hours, "7:00-7:00", "whole day"},
        {schedule_parse_hours, "7:00-25:00", "expected"},
        {schedule_parse_hours, "7.5-11", "expected"},
        {schedule_parse_hours, "13pm-14pm", "expected"},
        {schedule_parse_hours, "1-2,3-4,5-6,7-8,9-10", "at most 4"},
        {schedule_parse_dates, "03/04/2026", "either way round"},
        {schedule_parse_dates, "23.12.26", "four digits"},
        {schedule_parse_dates, "2026-02-29", "no such day"},
        {schedule_parse_dates, "2026-13-01", "no such day"},
        {schedule_parse_dates, "2026-12-23..2026-12-01", "before the first"},
        {schedule_parse_dates, "2026-12-01/2026-12-23", "expected"},
        {schedule_parse_dates, "2026-12-01 / 2026-12-23", "expected"},
        {schedule_parse_dates, "Dec 24", "years"},
        {schedule_parse_dates, "", "expected"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct schedule schedule = {0};
        assert_contains(cases[i].parse(cases[i].text, &schedule), cases[i].cause);
        assert_true(schedule_is_always(&schedule));
    }
}

static bool is_due(const struct schedule *schedule, const char *when)
{
    struct tm local = {0};
    assert_non_null(strptime(when, "%Y-%m-%d %H:%M", &local));
    return schedule_includes(schedule, &local);
}

TEST(hours_include_their_start_but_not_their_end)
{
    struct schedule schedule = {0};

    assert_true(is_due(&schedule, "2026-12-21 06:59"));
    assert_null(schedule_parse_hours("7-11, 16:30-18", &schedule));
    assert_false(is_due(&schedule, "2026-12-21 06:59"));
    assert_true(is_due(&schedule, "2026-12-21 07:00"));
    assert_false(is_due(&schedule, "2026-12-21 11:00"));
    assert_true(is_due(&schedule, "2026-12-21 17:59"));
}

TEST(a_night_belongs_to_the_day_on_which_it_starts)
{
    struct schedule schedule = {0};

    assert_null(schedule_parse_hours("22:00-02:00", &schedule));
    assert_null(schedule_parse_days("Thu", &schedule));
    assert_null(schedule_parse_dates("2026-12-23, 2026-12-31", &schedule));
    assert_false(is_due(&schedule, "2026-12-23 23:00"));
    assert_false(is_due(&schedule, "2026-12-24 23:00"));
    assert_false(is_due(&schedule, "2026-12-31 01:00"));
    assert_true(is_due(&schedule, "2026-12-31 22:00"));
    assert_true(is_due(&schedule, "2027-01-01 01:59"));
    assert_false(is_due(&schedule, "2027-01-01 02:00"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(days_have_many_spellings),
        cmocka_unit_test(hours_have_many_spellings),
        cmocka_unit_test(dates_have_many_spellings),
        cmocka_unit_test(what_is_ambiguous_or_impossible_names_its_cause),
        cmocka_unit_test(hours_include_their_start_but_not_their_end),
        cmocka_unit_test(a_night_belongs_to_the_day_on_which_it_starts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
