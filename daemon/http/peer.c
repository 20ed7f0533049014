#include "daemon/http/peer.h"

#include <stdlib.h>
#include <string.h>

static void set_stranger_timer(struct site *site)
{
    const struct member *oldest = crowd_oldest_stranger(&site->crowd);
    timer_set(site->stranger_timer, oldest ? oldest->sign_in_by : NEVER);
}

static void set_admitted(struct peer *peer, bool admitted)
{
    member_set_admitted(&peer->seat, admitted, loop_now());
    set_stranger_timer(peer->engine->site);
}

void peer_trust(struct peer *peer)
{
    set_admitted(peer, true);
}

void peer_renew(struct peer *peer)
{
    if (peer->seat.sign_in_by == NEVER)
        return;
    set_admitted(peer, true);
    set_admitted(peer, false);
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

static void drop(struct member *seat, instant until)
{
    struct peer *peer = CONTAINER_OF(seat, struct peer, seat);

    (void)until;
    member_leave(seat);
    peer->dropped = true;
    hang_up(peer->connection);
}

void peer_expire_strangers(void *context)
{
    struct site *site = context;
    struct member *oldest;

    while ((oldest = crowd_oldest_stranger(&site->crowd)) && oldest->sign_in_by <= loop_now())
        drop(oldest, 0);
    set_stranger_timer(site);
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
    *peer = (struct peer){.engine = engine,
                          .connection = connection,
                          .seat.dismiss = drop,
                          .surplus = !crowd_make_room(&site->crowd)};
    memcpy(&peer->address, address, address_size(address));
    list_append(&engine->peers, &peer->member);
    member_join(&peer->seat, &site->crowd);
    hangups_watch(engine->hangups, connection, socket_of(connection));
    set_admitted(peer, !peer->surplus && access_admit(site->api->access, &peer->address, NULL));
    return peer;
}

void peer_free(struct peer *peer)
{
    if (!peer)
        return;
    if (!peer->dropped)
        member_leave(&peer->seat);
    set_stranger_timer(peer->engine->site);
    list_remove(&peer->member);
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
