#include "daemon/http/peer.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/api/crowd.h"

#define TIME_TO_ASK (5 * SECOND)

enum { MAX_STRANGERS = 256 };

static struct peer *oldest_stranger(struct site *site)
{
    if (list_is_empty(&site->strangers))
        return NULL;
    return CONTAINER_OF(site->strangers.next, struct peer, stranger);
}

static void set_stranger_timer(struct site *site)
{
    const struct peer *oldest = oldest_stranger(site);
    timer_set(site->stranger_timer, oldest ? oldest->ask_by : NEVER);
}

static void join_strangers(struct peer *peer)
{
    struct site *site = peer->engine->site;

    peer->ask_by = loop_now() + TIME_TO_ASK;
    list_append(&site->strangers, &peer->stranger);
    site->stranger_count++;
    set_stranger_timer(site);
}

/* Returns whether it was one. */
static bool leave_strangers(struct peer *peer)
{
    struct site *site = peer->engine->site;

    if (list_is_empty(&peer->stranger))
        return false;
    list_remove(&peer->stranger);
    site->stranger_count--;
    set_stranger_timer(site);
    return true;
}

void peer_trust(struct peer *peer)
{
    leave_strangers(peer);
}

void peer_renew(struct peer *peer)
{
    if (leave_strangers(peer))
        join_strangers(peer);
}

static int socket_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

/* The socket is the library's, which closes it on seeing that it has ended. */
static void hang_up(struct MHD_Connection *connection)
{
    shutdown(socket_of(connection), SHUT_RDWR);
}

static void drop(struct peer *peer)
{
    leave_strangers(peer);
    peer->dropped = true;
    peer->engine->site->peer_count--;
    hang_up(peer->connection);
}

void peer_expire_strangers(void *context)
{
    struct site *site = context;

    for (struct peer *peer; (peer = oldest_stranger(site)) && peer->ask_by <= loop_now();)
        drop(peer);
    set_stranger_timer(site);
}

/* A till asks at once, so the stranger that has waited longest is the least likely to be one. */
static bool make_room(struct site *site)
{
    size_t limit = connection_limit(site->api->config);
    struct peer *oldest = oldest_stranger(site);

    if (oldest && (site->peer_count >= limit || site->stranger_count >= MAX_STRANGERS))
        drop(oldest);
    return site->peer_count < limit;
}

struct peer *peer_new(struct engine *engine, struct MHD_Connection *connection)
{
    const void *address =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    struct site *site = engine->site;
    struct peer *peer = malloc(sizeof *peer);

    if (!peer) {
        hang_up(connection);
        return NULL;
    }
    *peer = (struct peer){.engine = engine, .connection = connection, .surplus = !make_room(site)};
    memcpy(&peer->address, address, address_size(address));
    list_append(&engine->peers, &peer->member);
    list_init(&peer->stranger);
    site->peer_count++;
    hangups_watch(engine->hangups, connection, socket_of(connection));
    if (peer->surplus || !access_admit(site->api->access, &peer->address, NULL))
        join_strangers(peer);
    return peer;
}

void peer_free(struct peer *peer)
{
    if (!peer)
        return;
    leave_strangers(peer);
    list_remove(&peer->member);
    peer->engine->site->peer_count -= !peer->dropped;
    free(peer);
}

struct peer *peer_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

bool peer_suspend(struct peer *peer)
{
    if (peer->engine->dismissing)
        return false;
    if (!peer->suspended)
        MHD_suspend_connection(peer->connection);
    peer->suspended = true;
    return true;
}

void peer_resume(struct peer *peer)
{
    if (!peer->suspended)
        return;
    peer->suspended = false;
    MHD_resume_connection(peer->connection);
    engine_wake(peer->engine);
}
