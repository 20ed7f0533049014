#include "tests/unit/text/shown.h"

TEST(bytes_are_those_of_the_manuals)
{
    static const struct {
        const char *charset;
        uint32_t code_point;
        int byte;
    } cases[] = {
        {"ascii", '~', 0x7E},        {"ascii", 0x7F, UNSET},   {"ascii", 0, UNSET},
        {"ascii", '\n', UNSET},      {"cp437", u'ü', 0x81},    {"cp858", u'€', 0xD5},
        {"cp850", u'€', UNSET},      {"cp866", u'Д', 0x84},    {"cp866", u'А', 0x80},
        {"cp862", 0x05D7, 0x87},     {"cp1252", 0x81, UNSET},  {"japanese", u'¥', 0x5C},
        {"japanese", '\\', UNSET},   {"japanese", u'→', 0x7E}, {"japanese", u'円', 0xFC},
        {"european", u'±', UNSET},   {"european", u'ω', 0xF4}, {"cyrillic", u'щ', 0xE6},
        {"hitachi-a02", u'Я', 0xAD}, {"nec", u'°', 0x8B},      {"nec", u'¿', 0xAA},
        {"kd", u'°', UNSET},         {"kd", u'§', 0xF9},       {"katakana", u'ﾟ', 0xDF},
    };
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
        assert_int_equal(charset_encode(charset_find(cases[i].charset), cases[i].code_point),
                         cases[i].byte);
    assert_null(charset_find("cp999"));
}

TEST(every_known_cell_encodes_to_its_own_byte)
{
    const struct charset *charset;
    for (size_t i = 0; (charset = charset_at(i)); i++) {
        assert_ptr_equal(charset_find(charset_name(charset)), charset);
        assert_int_equal(charset_decode(charset, 0x1B), 0);
        for (int byte = 0; byte <= UINT8_MAX; byte++)
            if (charset_decode(charset, byte))
                assert_int_equal(charset_encode(charset, charset_decode(charset, byte)), byte);
    }
}

TEST(an_exact_cell_on_another_page_outranks_a_look_alike)
{
    struct alphabet alphabet = alphabet_of("cp858", 0, "en");
    int page = 0;
    assert_int_equal(alphabet_encode(&alphabet, u'А', &page), 'A');

    alphabet.pages[alphabet.page_count++] = (struct code_page){charset_find("cp866"), 17};
    assert_int_equal(alphabet_encode(&alphabet, u'А', &page), 0x80);
    assert_int_equal(page, 1);
    assert_int_equal(alphabet_encode(&alphabet, '5', &page), '5');
    assert_int_equal(alphabet_encode(&alphabet, u'中', &page), UNSET);
    assert_int_equal(page, 1);
}

TEST(a_banned_byte_is_not_lent_to_a_look_alike)
{
    struct alphabet alphabet = alphabet_of("ascii", 0, "en");
    int page = 0;
    alphabet_ban(&alphabet, '|');
    assert_int_equal(alphabet_encode(&alphabet, '|', &page), UNSET);
    assert_int_equal(alphabet_encode(&alphabet, u'¦', &page), UNSET);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_are_those_of_the_manuals),
        cmocka_unit_test(every_known_cell_encodes_to_its_own_byte),
        cmocka_unit_test(an_exact_cell_on_another_page_outranks_a_look_alike),
        cmocka_unit_test(a_banned_byte_is_not_lent_to_a_look_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
