/* [client NAME]: who may connect over the network, and to which displays. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/claims.h"
#include "config/sections.h"
#include "config/text_file.h"

enum { TOKEN_MAX_SIZE = 256, MAX_RANGES = 1024 };

/* The client comes first, so that a key's offset in it is its offset here. */
struct draft {
    struct client_config client;
    const struct config *config;
};

/* A token must survive an Authorization header, so it is one word of ASCII. */
static void read_token(struct reading *reading, const char *value, void *field)
{
    const char *word = value + strspn(value, " \t\n");
    size_t size = 0;
    char **token = field;

    while (isgraph((uint8_t)word[size]))
        size++;
    if (*token)
        reading_refuse(reading, "a client has either \"token\" or \"token_file\"");
    else if (!*word)
        reading_refuse(reading, "the token is empty");
    else if (size > TOKEN_MAX_SIZE || word[size + strspn(word + size, " \t\n")])
        reading_refuse(reading, "a token is one word of up to %d ASCII characters", TOKEN_MAX_SIZE);
    else
        *token = reading_allocated(reading, strndup(word, size));
}

/* The path is not quoted either, because a token is easily pasted in its place. */
static void read_token_file(struct reading *reading, const char *value, void *field)
{
    struct mistakes unused = {0};
    char *path = NULL, *text = NULL, buffer[128];

    if (!*value)
        reading_refuse(reading, "expected the path of a file");
    else if (!reading->skip_secrets)
        read_path(reading, value, &path);
    if (!path)
        return;

    int error = text_file_read(path, &text, &unused);
    if (error == -ENOMEM)
        reading->out_of_memory = true;
    else if (error == -EINVAL || error == -EILSEQ || error == -EFBIG)
        reading_refuse(reading, "expected a regular file that holds one line of text");
    else if (error)
        reading_refuse(reading, "the file cannot be read: %s",
                       strerror_r(-error, buffer, sizeof buffer));
    else
        read_token(reading, text, field);
    mistakes_clear(&unused);
    free(text);
    free(path);
}

static void read_range(struct reading *reading, const char *value, void *field)
{
    struct client_config *client = field;
    struct address_range range, *grown;

    if (client->from_count == MAX_RANGES)
        reading_refuse(reading, "a client has at most %d addresses or ranges", MAX_RANGES);
    if (!reading_accept(reading, address_range_parse(value, &range)))
        return;
    grown = reallocarray(client->from, client->from_count + 1, sizeof range);
    if (!reading_allocated(reading, grown))
        return;
    client->from = grown;
    client->from[client->from_count++] = range;
}

static void read_from(struct reading *reading, const char *value, void *field)
{
    read_each(reading, value, field, read_range);
}

static void read_displays(struct reading *reading, const char *value, void *field)
{
    read_each(reading, value, field, read_list_item);
}

static void check_token(struct reading *reading, void *target)
{
    const struct client_config *client = target;

    if (client->token)
        claims_insist(reading, CLAIM_TOKEN, client->token);
}

static void offer_names(struct suggestion *suggestion, const struct config *config)
{
    for (size_t i = 0; i < config->display_count; i++) {
        const struct display_config *display = &config->displays[i];
        suggestion_offer(suggestion, display->name);
        for (size_t j = 0; j < display->groups.count; j++)
            suggestion_offer(suggestion, display->groups.items[j]);
    }
}

static void check_displays(struct reading *reading, void *target)
{
    const struct draft *draft = target;

    for (size_t i = 0; i < draft->client.displays.count; i++) {
        const char *name = draft->client.displays.items[i];
        struct suggestion suggestion = {.typed = name};

        if (strcmp(name, "*") == 0 || claims_find(reading, CLAIM_DISPLAY, name) ||
            claims_find(reading, CLAIM_GROUP, name))
            continue;
        if (reading_shows(reading, reading->entry->line))
            offer_names(&suggestion, draft->config);
        reading_object(reading, "no display or group is named \"%s\"%s", excerpt_of(name).text,
                       phrase_of_suggestion(&suggestion).text);
    }
}

#define FIELD(name) .offset = offsetof(struct client_config, name)

/* An empty value is read, and refused, lest it quietly admit more than was meant. */
const struct key client_keys[] = {
    {"token", read_token, FIELD(token), KEY_SECRET | KEY_READS_EMPTY, check_token},
    {"token_file", read_token_file, FIELD(token), KEY_SECRET | KEY_READS_EMPTY, check_token},
    {"from", read_from, .flags = KEY_READS_EMPTY},
    {"displays", read_displays, FIELD(displays), KEY_REQUIRED, check_displays},
    {0},
};

void client_section_read(struct reading *reading, const struct settings *settings,
                         const struct config *config, struct client_config *client)
{
    struct draft draft = {.config = config};

    read_string(reading, reading->section->name, &draft.client.name);
    if (!settings_value(settings, "token") && !settings_value(settings, "token_file") &&
        !settings_value(settings, "from"))
        reading_fault_section(reading, "needs \"token\", \"token_file\" or \"from\"");
    settings_read(reading, settings, &draft);
    settings_check(reading, settings, &draft);
    *client = draft.client;
}

void client_section_clear(struct client_config *client)
{
    free(client->name);
    free(client->token);
    free(client->from);
    strings_clear(&client->displays);
}
