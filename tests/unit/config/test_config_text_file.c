#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/text_file.h"
#include "tests/unit/config/fixture.h"

/* The text, or else the mistake. */
static void assert_decodes(const char *bytes, size_t size, const char *wanted)
{
    struct mistakes mistakes = {0};
    char *text = NULL;

    if (text_file_decode("f", (const uint8_t *)bytes, size, &text, &mistakes) == 0)
        assert_string_equal(text, wanted);
    else
        assert_contains(printed(&mistakes), wanted);
    free(text);
}

#define DECODES(literal, wanted) assert_decodes(literal, sizeof(literal) - 1, wanted)

TEST(every_unicode_encoding_gives_the_same_text)
{
    DECODES("[€\n🍌", "[€\n🍌");
    DECODES("\xEF\xBB\xBF[€\r\n🍌", "[€\n🍌");
    DECODES("[€\r🍌\x1A\0", "[€\n🍌");
    DECODES("\xFF\xFE[\0\xAC\x20\r\0\n\0\x3C\xD8\x4C\xDF", "[€\n🍌");
    DECODES("\xFE\xFF\0[\x20\xAC\0\n\xD8\x3C\xDF\x4C", "[€\n🍌");
    DECODES("[\0\xAC\x20\n\0\x3C\xD8\x4C\xDF", "[€\n🍌");
    DECODES("\xFF\xFE\0\0[\0\0\0\xAC\x20\0\0\n\0\0\0\x4C\xF3\x01\0", "[€\n🍌");
    DECODES("\xFF\xFE\xAC\x20\xAC\x20\xAC\x20\xAC\x20", "€€€€");
    DECODES("", "");
}

TEST(other_bytes_are_refused_with_their_line_and_cause)
{
    DECODES("a\r\nb\r\nK\xE4se", "f:3: not UTF-8, and a legacy code page");
    DECODES("\xFF\xFE[\0\x3C\xD8[\0", "f:1: damaged UTF-16");
    DECODES("\xFF\xFE[\0[", "f:1: damaged UTF-16");
    DECODES("ab\ncd\0ef", "f:2: not a text file");
}

static const char *why_not(const char *path, int error)
{
    struct mistakes mistakes = {0};
    char *text = NULL;

    assert_int_equal(text_file_read(path, &text, &mistakes), error);
    free(text);
    return printed(&mistakes);
}

TEST(only_a_regular_file_is_read)
{
    assert_int_equal(mkfifo("fifo", 0600), 0);
    assert_string_equal(why_not("fifo", -EINVAL), "fifo: not a regular file\n");
    assert_string_equal(why_not(".", -EINVAL), ".: not a regular file\n");
    assert_string_equal(why_not("gone", -ENOENT),
                        "gone: cannot be read: No such file or directory\n");
}

TEST(a_file_has_at_most_4_mib)
{
    static char text[TEXT_FILE_MAX_SIZE + 2];

    memset(text, '#', TEXT_FILE_MAX_SIZE + 1);
    write_file("large", text);
    assert_contains(why_not("large", -EFBIG), "4 MiB");
    write_file("large", text + 1);
    assert_string_equal(why_not("large", 0), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_unicode_encoding_gives_the_same_text),
        cmocka_unit_test(other_bytes_are_refused_with_their_line_and_cause),
        cmocka_unit_test(only_a_regular_file_is_read),
        cmocka_unit_test(a_file_has_at_most_4_mib),
    };
    return RUN_IN_SCRATCH(tests);
}
