#include "proto/text/kana.h"

#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

enum {
    HIRAGANA_FIRST = 0x3041,
    HIRAGANA_LAST = 0x3096,
    HIRAGANA_TO_KATAKANA = 0x60,
    KATAKANA_LAST = 0x30FF,
    COMBINING_VOICED = 0x3099,
    NARROW_FIRST = 0xFF61,
    NARROW_WO = 0xFF66,
    SMALL_A = 0xFF67,
    SMALL_YA = 0xFF6C,
    SMALL_TSU = 0xFF6F,
    LONG_VOWEL = 0xFF70,
    VOICED = 0xFF9E,
    SEMI_VOICED = 0xFF9F,
};

/* In the order of their half-width forms. */
static const char16_t wide[] = u"。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソ"
                               u"タチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛゜";

/* Pairs of a letter that has no half-width form, and the one that is written for it. */
static const char16_t rare[] = u"ヮワヰイヱエヵカヶケ";

/* From NARROW_WO on. */
static const char sounds[][4] = {
    "o",  "a",  "i",  "u",  "e",  "o",  "ya", "yu",  "yo", "",   "-",  "a",  "i",   "u",   "e",
    "o",  "ka", "ki", "ku", "ke", "ko", "sa", "shi", "su", "se", "so", "ta", "chi", "tsu", "te",
    "to", "na", "ni", "nu", "ne", "no", "ha", "hi",  "fu", "he", "ho", "ma", "mi",  "mu",  "me",
    "mo", "ya", "yu", "yo", "ra", "ri", "ru", "re",  "ro", "wa", "n",  "",   "",
};

/* What a voicing mark makes of a syllable's start. The first match counts. */
static const struct voicing {
    char plain[3], voiced[3];
} voicings[] = {{"sh", "j"}, {"ch", "j"}, {"ts", "z"}, {"k", "g"},  {"s", "z"},
                {"t", "d"},  {"h", "b"},  {"f", "b"},  {"u", "vu"}, {"w", "v"}};

size_t kana_narrow(uint32_t code_point, uint32_t out[2])
{
    if (code_point < u'、' || code_point > KATAKANA_LAST)
        return 0;
    if (code_point >= HIRAGANA_FIRST && code_point <= HIRAGANA_LAST)
        code_point += HIRAGANA_TO_KATAKANA;

    int32_t parts[2] = {0};
    utf8proc_decompose_char((int32_t)code_point, parts, 2, UTF8PROC_DECOMPOSE, NULL);
    for (size_t i = 0; rare[i]; i += 2)
        if (parts[0] == rare[i])
            parts[0] = rare[i + 1];
    for (size_t i = 0; wide[i]; i++) {
        if (parts[0] == wide[i]) {
            out[0] = NARROW_FIRST + i;
            out[1] = parts[1] == COMBINING_VOICED ? VOICED : SEMI_VOICED;
            return parts[1] ? 2 : 1;
        }
    }
    return 0;
}

bool kana_is_narrow(uint32_t code_point)
{
    return code_point >= NARROW_WO && code_point <= SEMI_VOICED;
}

/* Replaces `removed` letters at `at`. */
static void splice(char *at, size_t removed, const char *inserted)
{
    char rest[KANA_SYLLABLE_SIZE];
    size_t size = strlen(at + removed) + 1;
    memcpy(rest, at + removed, size);
    memcpy(stpcpy(at, inserted), rest, size);
}

static void syllable_voice(char *syllable, uint32_t mark)
{
    for (size_t i = 0; i < ARRAY_SIZE(voicings); i++) {
        size_t length = strlen(voicings[i].plain);
        if (strncmp(syllable, voicings[i].plain, length) == 0) {
            splice(syllable, length, mark == VOICED ? voicings[i].voiced : "p");
            return;
        }
    }
}

/* A small kana takes the place of the vowel: kya, sha, fo, wi. */
static void syllable_glide(char *syllable, uint32_t small)
{
    const char *sound = sounds[small - NARROW_WO];
    size_t length = strlen(syllable);
    if (small >= SMALL_YA && strpbrk(syllable, "sjc") && syllable[length - 1] == 'i')
        sound++;
    if (length > 1)
        splice(syllable + length - 1, 1, sound);
    else if (syllable[0] == 'u')
        splice(syllable, 1, (char[]){'w', sound[0], sound[1], '\0'});
    else
        splice(syllable + length, 0, sound);
}

size_t kana_romanise(const uint32_t *kana, size_t count, char out[KANA_SYLLABLE_SIZE])
{
    bool doubled = kana[0] == SMALL_TSU && count > 1;
    size_t taken = doubled;
    memcpy(out, sounds[kana[taken++] - NARROW_WO], sizeof(sounds[0]));
    if (!out[0])
        return taken;
    if (taken < count && kana[taken] >= VOICED)
        syllable_voice(out, kana[taken++]);
    if (taken < count && kana[taken] >= SMALL_A && kana[taken] < SMALL_TSU)
        syllable_glide(out, kana[taken++]);
    if (taken < count && kana[taken] == LONG_VOWEL) {
        size_t length = strlen(out);
        splice(out + length, 0, (char[]){out[length - 1], '\0'});
        taken++;
    }
    if (doubled && !strchr("aiueo", out[0]))
        splice(out, 0, (char[]){out[0] == 'c' ? 't' : out[0], '\0'});
    return taken;
}
