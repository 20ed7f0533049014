#include "daemon/api/connection.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/api/dispatch.h"
#include "daemon/api/events.h"

#define TIME_SLICE MILLISECOND /* then the other clients have their turn */
#define TIME_TO_READ SECOND
#define TIME_TO_SIGN_IN (5 * SECOND)
#define TIME_TO_LINGER (30 * SECOND)
#define TIME_TO_DISMISS (200 * MILLISECOND)

enum {
    MAX_CONNECTIONS = 4096,
    MAX_STRANGERS = 256,
    MAX_FAILED_SIGN_INS = 10,
    MAX_UNREAD = 64 * 1024,
    READ_SIZE = 16 * 1024,
    /* For unfinished lines longer than one read, over all connections. */
    LONG_LINE_BUDGET = 64 << 20,
};

struct connection {
    struct crowd *crowd;
    struct list member, stranger;
    int fd;
    struct watch *watch;
    struct timer *timer;
    struct deferred work;
    struct session *session;

    struct buffer input;
    size_t scanned;   /* so much of the input holds no end of a line */
    size_t long_line; /* its share of the budget */
    bool skipping;    /* the rest of a line that was too long */
    bool spoke;
    bool input_ended, output_ended;

    instant sign_in_by;
    instant stuck_since; /* replies have been waiting, and none was read */
};

static void close_connection(struct connection *connection)
{
    struct crowd *crowd = connection->crowd;

    crowd->count--;
    crowd->stranger_count -= !list_is_empty(&connection->stranger);
    crowd->long_line_bytes -= connection->long_line;
    list_remove(&connection->member);
    list_remove(&connection->stranger);
    session_free(connection->session);
    deferred_cancel(&connection->work);
    timer_free(connection->timer);
    watch_free(connection->watch);
    close(connection->fd);
    buffer_clear(&connection->input);
    free(connection);
}

/* Output */

/* What the client sent before it went still counts. */
static void end_output(struct connection *connection)
{
    connection->output_ended = true;
    connection->session->outbox.muted = true;
    outbox_clear(&connection->session->outbox);
}

static void send_replies(struct connection *connection, instant now)
{
    struct outbox *outbox = &connection->session->outbox;

    if (outbox->ready.size > 0) {
        ssize_t sent = send(connection->fd, outbox->ready.data, outbox->ready.size, MSG_NOSIGNAL);
        if (sent > 0) {
            buffer_take(&outbox->ready, sent);
            outbox->muted = false;
            connection->stuck_since = NEVER;
            events_note_progress(connection->session);
        } else if (errno != EAGAIN && errno != EINTR) {
            end_output(connection);
        }
    }
    if (outbox->broken && !connection->output_ended) {
        shutdown(connection->fd, SHUT_WR);
        end_output(connection);
    }
    connection->stuck_since = outbox->ready.size > 0 ? MIN(connection->stuck_since, now) : NEVER;
    if (outbox->ready.size > MAX_UNREAD && now >= after(connection->stuck_since, TIME_TO_READ))
        outbox->muted = true;
}

static bool waits_for_reader(const struct connection *connection)
{
    const struct outbox *outbox = &connection->session->outbox;
    return outbox->ready.size > MAX_UNREAD && !outbox->muted;
}

static void refuse(struct connection *connection, enum error_code code, const char *message)
{
    struct verdict verdict = {0};

    verdict_refuse(&verdict, code, "%s", message);
    session_answer(connection->session, &verdict, NULL, true);
    verdict_clear(&verdict);
}

/* Input */

static void stop_listening(struct connection *connection)
{
    connection->input_ended = true;
    connection->scanned = 0;
    buffer_clear(&connection->input);
}

static void receive(struct connection *connection)
{
    char bytes[READ_SIZE];
    ssize_t count = recv(connection->fd, bytes, sizeof bytes, 0);

    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
        connection->input_ended = true;
    if (count > 0 && buffer_append(&connection->input, bytes, count) < 0) {
        refuse(connection, ERROR_NO_MEMORY, "poled is out of memory; connect again");
        stop_listening(connection);
    }
}

/* The size of the first line with its ending, or 0. A NUL after an object ends a line too. */
static size_t find_line(struct connection *connection)
{
    const struct buffer *input = &connection->input;

    if (input->size == 0)
        return 0;
    const char *from = input->data + connection->scanned, *limit = input->data + input->size;
    const char *newline = memchr(from, '\n', limit - from), *end = newline ? newline : limit;
    for (const char *nul = from; (nul = memchr(nul, '\0', end - nul)); nul++)
        if (nul > input->data && nul[-1] == '}')
            return nul + 1 - input->data;
    if (newline)
        return newline + 1 - input->data;
    connection->scanned = connection->input_ended ? connection->scanned : input->size;
    return connection->input_ended ? input->size : 0;
}

static void take_input(struct connection *connection, size_t size)
{
    buffer_take(&connection->input, size);
    connection->scanned = 0;
}

/* Otherwise any web page could make a browser write to a display. */
static bool turn_away_http(struct connection *connection, struct text line)
{
    if (connection->spoke || (line = line_trim(line)).size == 0)
        return false;
    connection->spoke = true;
    if (!line_is_http(line))
        return false;
    refuse(connection, ERROR_BAD_JSON,
           "this port takes JSON lines, not HTTP; use the port that `http` names");
    stop_listening(connection);
    return true;
}

static void handle_line(struct connection *connection, size_t size)
{
    struct text line = {connection->input.data, size};

    if (turn_away_http(connection, line))
        return;
    if (!connection->skipping)
        dispatch_line(connection->session, line);
    connection->skipping = false;
    take_input(connection, size);
    if (connection->session->failed_sign_ins >= MAX_FAILED_SIGN_INS)
        stop_listening(connection);
}

/* The error comes at once, and the rest of the line is dropped as it arrives. */
static void bound_unfinished_line(struct connection *connection)
{
    const size_t longest = LINE_MAX_SIZE + sizeof "\xEF\xBB\xBF\r";
    struct crowd *crowd = connection->crowd;
    struct text line = {connection->input.data, connection->input.size};
    bool too_long = line.size > longest;
    bool no_room = line.size > READ_SIZE && crowd->long_line_bytes > LONG_LINE_BUDGET;

    if (!connection->skipping && (too_long || no_room) && !turn_away_http(connection, line)) {
        refuse(connection, ERROR_TOO_LARGE,
               too_long ? "a line is limited to 256 KiB"
                        : "too many clients are in the middle of long lines; try again");
        connection->skipping = true;
    }
    if (connection->skipping)
        take_input(connection, connection->input.size);
}

static bool may_handle(const struct connection *connection)
{
    return !session_is_busy(connection->session) && !waits_for_reader(connection);
}

static void handle_lines(struct connection *connection, instant until)
{
    while (may_handle(connection)) {
        size_t size = find_line(connection);
        if (size == 0) {
            bound_unfinished_line(connection);
            return;
        }
        handle_line(connection, size);
        if (loop_now() >= until)
            return;
    }
}

static void count_long_line(struct connection *connection)
{
    connection->crowd->long_line_bytes -= connection->long_line;
    connection->long_line = connection->input.size > READ_SIZE ? connection->input.size : 0;
    connection->crowd->long_line_bytes += connection->long_line;
}

/* Life */

static void review_admission(struct connection *connection, instant now)
{
    struct crowd *crowd = connection->crowd;
    bool stranger = !session_is_admitted(connection->session);

    if (stranger == !list_is_empty(&connection->stranger))
        return;
    connection->sign_in_by = stranger ? now + TIME_TO_SIGN_IN : NEVER;
    crowd->stranger_count += stranger ? 1 : -1;
    if (stranger)
        list_append(&crowd->strangers, &connection->stranger);
    else
        list_remove(&connection->stranger);
}

static bool is_over(const struct connection *connection, instant now)
{
    const struct session *session = connection->session;

    if (!connection->input_ended || connection->input.size > 0)
        return false;
    if (connection->output_ended || now >= after(connection->stuck_since, TIME_TO_LINGER))
        return true;
    return session->outbox.ready.size == 0 && !session_owes_reply(session) &&
           !session_is_subscribed(session);
}

static void wait_for_more(struct connection *connection)
{
    unsigned events = connection->session->outbox.ready.size > 0 ? WATCH_WRITE : 0;
    instant deadline = connection->sign_in_by;

    if (may_handle(connection) && !connection->input_ended)
        events |= WATCH_READ;
    if (may_handle(connection) && find_line(connection) > 0)
        defer(&connection->work);
    if (waits_for_reader(connection))
        deadline = MIN(deadline, after(connection->stuck_since, TIME_TO_READ));
    if (connection->input_ended)
        deadline = MIN(deadline, after(connection->stuck_since, TIME_TO_LINGER));
    watch_set(connection->watch, events || connection->output_ended ? events : WATCH_HANGUP);
    timer_set(connection->timer, deadline);
}

/* Runs after the displays that its lines woke, so the glass never waits for a reply. */
static void work(void *context)
{
    struct connection *connection = context;
    instant now = loop_now();

    review_admission(connection, now);
    bool late = now >= connection->sign_in_by;
    if (late)
        refuse(connection, ERROR_UNAUTHORIZED, "closing: no sign-in within 5 s");
    send_replies(connection, now);
    if (!late)
        handle_lines(connection, now + TIME_SLICE);
    count_long_line(connection);
    if (late || is_over(connection, now))
        close_connection(connection);
    else
        wait_for_more(connection);
}

static void on_ready(void *context, unsigned events)
{
    struct connection *connection = context;

    if (events & WATCH_HANGUP)
        end_output(connection);
    if ((events & WATCH_READ) && may_handle(connection) && find_line(connection) == 0) {
        receive(connection);
        handle_lines(connection, loop_now() + TIME_SLICE);
    }
    deferred_cancel(&connection->work);
    defer(&connection->work);
}

static void open_connection(struct crowd *crowd, int fd, const struct origin *origin)
{
    struct connection *connection = malloc(sizeof *connection);
    if (!connection) {
        close(fd);
        return;
    }
    *connection =
        (struct connection){.crowd = crowd, .fd = fd, .sign_in_by = NEVER, .stuck_since = NEVER};
    crowd->count++;
    list_append(&crowd->members, &connection->member);
    list_init(&connection->stranger);
    deferred_init(&connection->work, work, connection);
    connection->session = session_new(crowd->api, origin, &connection->work);
    connection->timer = timer_new(work, connection);
    connection->watch = watch_new(fd, on_ready, connection);
    if (!connection->session || !connection->timer || !connection->watch) {
        close_connection(connection);
        return;
    }
    review_admission(connection, loop_now());
    /* A till's first line is usually there already. */
    on_ready(connection, WATCH_READ);
}

size_t connection_limit(const struct config *config)
{
    /* A port, a socket and an emulated port for each display, and a few for the daemon itself. */
    rlim_t reserve = 3 * config->display_count + 32;
    struct rlimit limit;

    if (getrlimit(RLIMIT_NOFILE, &limit) < 0)
        return MAX_CONNECTIONS;
    return MIN(MAX_CONNECTIONS, limit.rlim_cur - MIN(reserve, limit.rlim_cur / 4 * 3));
}

static void turn_away(int fd, size_t limit)
{
    char line[256];
    int size = snprintf(line, sizeof line,
                        "{\"ok\":false,\"error\":{\"code\":\"too_large\",\"message\":\"poled is "
                        "limited to 4,096 connections%s\"}}\n",
                        limit < MAX_CONNECTIONS ? ", and to fewer by its limit on open files" : "");

    send(fd, line, size, MSG_NOSIGNAL);
    /* Closing on unread input would reset the connection, and the answer with it. */
    recv(fd, line, sizeof line, 0);
    close(fd);
}

void crowd_admit(struct crowd *crowd, int fd, const struct origin *origin)
{
    size_t limit = connection_limit(crowd->api->config);

    /* A till signs in at once, so the stranger that has waited longest is the least likely one. */
    if (crowd->stranger_count > 0 &&
        (crowd->count >= limit || crowd->stranger_count >= MAX_STRANGERS))
        close_connection(CONTAINER_OF(crowd->strangers.next, struct connection, stranger));
    if (crowd->count < limit) {
        open_connection(crowd, fd, origin);
    } else {
        crowd->api->refusals[ERROR_TOO_LARGE]++;
        turn_away(fd, limit);
    }
}

void crowd_init(struct crowd *crowd, struct api *api)
{
    *crowd = (struct crowd){.api = api};
    list_init(&crowd->members);
    list_init(&crowd->strangers);
}

void crowd_review(struct crowd *crowd)
{
    list_each (link, &crowd->members)
        defer(&CONTAINER_OF(link, struct connection, member)->work);
}

void crowd_dismiss(struct crowd *crowd)
{
    instant until = loop_now() + TIME_TO_DISMISS;

    for (struct list *link; (link = list_shift(&crowd->members));) {
        struct connection *connection = CONTAINER_OF(link, struct connection, member);
        if (loop_now() < until && !connection->input_ended) {
            receive(connection);
            handle_lines(connection, until);
        }
        send_replies(connection, loop_now());
        close_connection(connection);
    }
}
