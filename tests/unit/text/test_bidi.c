#include <string.h>

#include "proto/text/bidi.h"
#include "tests/unit/text/shown.h"

/* Capitals stand for Hebrew letters, so that an editor shows the cases in the order of their cells.
 */
enum { ALEF = 0x05D0 };

static const char *on_glass(const char *text)
{
    static char result[64];
    cell cells[sizeof(result)] = {0};
    size_t count = strlen(text);
    for (size_t i = 0; i < count; i++)
        cells[i] =
            text[i] >= 'A' && text[i] <= 'Z' ? (ALEF + text[i] - 'A') | CELL_GLYPH : (cell)text[i];
    bidi_reorder(cells, count, bidi_is_rtl(cells, count));
    for (size_t i = 0; i <= count; i++)
        result[i] = (char)(cells[i] & CELL_GLYPH ? (cells[i] & CELL_CHAR) - ALEF + 'A' : cells[i]);
    return result;
}

TEST(numbers_keep_their_direction_and_their_signs)
{
    assert_string_equal(on_glass("ABC 5.90"), "5.90 CBA");
    assert_string_equal(on_glass("ABC 3% DE -$1,234.50"), "-$1,234.50 ED 3% CBA");
    assert_string_equal(on_glass("AB $-5 1'234.50"), "1'234.50 $-5 BA");
    assert_string_equal(on_glass("AB 07:00-11:30."), ".07:00-11:30 BA");
    assert_string_equal(on_glass("2 AB C-10"), "10-C BA 2");
}

TEST(latin_words_keep_their_direction)
{
    assert_string_equal(on_glass("AB cola zero 1.5 CD"), "DC cola zero 1.5 BA");
    assert_string_equal(on_glass("AB 500g"), "500g BA");
}

TEST(brackets_still_enclose)
{
    assert_string_equal(on_glass("AB (CD) [12]"), "[12] (DC) BA");
    assert_string_equal(on_glass("AB cola (1l) CD"), "DC cola (1l) BA");
    assert_string_equal(on_glass("AB (cola)"), "(cola) BA");
    assert_string_equal(on_glass("milk AB (CD) x"), "milk (DC) BA x");
}

TEST(hebrew_turns_round_inside_a_latin_line)
{
    assert_string_equal(on_glass("milk ABC 12 DE, cold"), "milk ED 12 CBA, cold");
    assert_string_equal(on_glass("milk ABC 500g"), "milk CBA 500g");
    assert_string_equal(on_glass("milk (1l) -1.29"), "milk (1l) -1.29");
    assert_string_equal(on_glass(""), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_keep_their_direction_and_their_signs),
        cmocka_unit_test(latin_words_keep_their_direction),
        cmocka_unit_test(brackets_still_enclose),
        cmocka_unit_test(hebrew_turns_round_inside_a_latin_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
