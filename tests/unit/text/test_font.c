#include "tests/unit/text/shown.h"

static void assert_drawn(const char *text)
{
    for (int32_t c; *text;) {
        text += utf8proc_iterate((const uint8_t *)text, -1, &c);
        if (!font_shape(c))
            fail_msg("no shape for U+%04X", c);
    }
}

TEST(whole_alphabets_are_drawn)
{
    static const uint32_t ranges[][2] = {{' ', '~'},   {u'À', u'ı'},   {u'Ĵ', u'ň'},
                                         {u'Ŋ', u'ž'}, {u'Α', u'Ρ'},   {u'Σ', u'ώ'},
                                         {u'Ѐ', u'џ'}, {0x5D0, 0x5EA}, {0xFF61, 0xFF9F}};
    for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
        for (uint32_t c = ranges[i][0]; c <= ranges[i][1]; c++)
            if (c != u'Ĥ' && !font_shape(c)) /* which would be an A */
                fail_msg("no shape for U+%04X", c);
    assert_drawn("€£¥¢₹₽₺₴₪₩₫₱₦₸฿ȘșȚțƠơƯưạẻịỹҐґ");
    assert_null(font_shape(u'中'));
}

TEST(bit_4_of_the_first_row_is_the_top_left_dot)
{
    const struct shape letter_l = {{0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F}};
    assert_int_equal(font_recognise(&letter_l), 'L');
    assert_int_equal(font_recognise(&(struct shape){{1, 2, 3, 4, 5, 6, 7}}), 0);
}

TEST(capitals_differ_from_small_letters_and_all_fit_five_dots)
{
    size_t count;
    const struct glyph *glyphs = font_glyphs(&count);
    for (const struct glyph *glyph = glyphs; glyph < glyphs + count; glyph++) {
        assert_ptr_equal(font_shape(glyph->code_point), &glyph->shape);
        for (int row = 0; row < SHAPE_ROWS; row++)
            assert_true(glyph->shape.rows[row] < 1 << SHAPE_COLS);
        const struct shape *small = font_shape(utf8proc_tolower((int32_t)glyph->code_point));
        if (small && small != &glyph->shape)
            assert_memory_not_equal(small, &glyph->shape, sizeof(*small));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_alphabets_are_drawn),
        cmocka_unit_test(bit_4_of_the_first_row_is_the_top_left_dot),
        cmocka_unit_test(capitals_differ_from_small_letters_and_all_fit_five_dots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
