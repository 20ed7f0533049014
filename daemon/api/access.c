#include "daemon/api/access.h"

#include <stdlib.h>
#include <string.h>

struct access {
    const struct config *config;
    struct reach everything;
    bool *allowed; /* a row for each client */
    struct reach clients[];
};

bool reach_includes(const struct reach *reach, const struct display *display)
{
    if (reach->count <= 1)
        return display == reach->only;
    return !reach->allowed || reach->allowed[display->index];
}

struct access *access_new(const struct config *config)
{
    struct access *access = calloc(1, sizeof *access + config->client_count * sizeof(struct reach));
    if (!access)
        return NULL;
    access->config = config;
    access->allowed = calloc(config->client_count + 1, config->display_count);
    if (access->allowed)
        return access;
    free(access);
    return NULL;
}

void access_free(struct access *access)
{
    if (access)
        free(access->allowed);
    free(access);
}

static struct reach reach_of(const struct access *access, const struct shop *shop, size_t client)
{
    const struct strings *words = &access->config->clients[client].displays;
    bool *allowed = access->allowed + client * shop->count;
    struct reach reach = {.allowed = allowed};

    for (size_t i = 0; i < words->count; i++) {
        size_t count;
        const struct listing *found = shop_lookup(shop, words->items[i], &count);
        if (strcmp(words->items[i], "*") == 0)
            return access->everything;
        for (; count > 0; count--, found++) {
            reach.count += !allowed[found->display->index];
            reach.only = found->display;
            allowed[found->display->index] = true;
        }
    }
    return reach;
}

void access_fill(struct access *access, const struct shop *shop)
{
    access->everything = (struct reach){shop->count, shop->displays[0], NULL};
    for (size_t i = 0; i < access->config->client_count; i++)
        access->clients[i] = reach_of(access, shop, i);
}

/* The time depends only on the length of what was offered. */
static bool tokens_match(const char *offered, const char *secret)
{
    size_t offered_size = strlen(offered) + 1, secret_size = strlen(secret) + 1;
    volatile size_t difference = offered_size ^ secret_size;

    for (size_t i = 0; i < offered_size; i++)
        difference |= (uint8_t)(offered[i] ^ secret[i % secret_size]);
    return difference == 0;
}

/* How narrowly the client's ranges name the address: 0 if it has none, UNSET if they exclude it. */
static int closeness(const struct client_config *client, const union address *address)
{
    int best = client->from_count == 0 ? 0 : UNSET;

    for (size_t i = 0; i < client->from_count; i++)
        if (address_range_includes(&client->from[i], address))
            best = MAX(best, client->from[i].bits);
    return best;
}

const struct reach *access_admit(const struct access *access, const union address *address,
                                 const char *token)
{
    const struct reach *found = NULL;
    int best = UNSET;

    /* A listener that systemd passes in may be wider than the configuration allows. */
    if (access->config->client_count == 0)
        return address_is_loopback(address) ? &access->everything : NULL;
    for (size_t i = 0; i < access->config->client_count; i++) {
        const struct client_config *client = &access->config->clients[i];
        bool signed_in =
            token ? client->token && tokens_match(token, client->token) : !client->token;
        int close = closeness(client, address);
        if (signed_in && !client->fault && close > best) {
            best = close;
            found = &access->clients[i];
        }
    }
    return found;
}

const struct reach *access_everything(const struct access *access)
{
    return &access->everything;
}
