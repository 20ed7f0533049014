#include "daemon/api/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/api/inherited.h"
#include "daemon/loop/folder.h"
#include "daemon/loop/log.h"
#include "daemon/loop/loop.h"

#define REST_WHEN_EXHAUSTED (100 * MILLISECOND)

enum { SOCKET_FLAGS = SOCK_NONBLOCK | SOCK_CLOEXEC, ACCEPTS_AT_ONCE = 32 };

struct listener {
    int fd;
    bool inherited;
    struct sockaddr_un file; /* with an empty path for TCP */
    ino_t inode;             /* of the file that this made, else 0 */
    union address address;

    struct watch *watch;
    struct timer *timer;
    bool exhausted;
    accepted_callback *accepted;
    void *context;
};

/* Accepting */

static void set_option(int fd, int level, int option, int value)
{
    setsockopt(fd, level, option, &value, sizeof value);
}

/* A till that loses power sends no goodbye, so it is asked after a minute of silence. */
static void tune_tcp(int fd)
{
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, true);
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, true);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 60);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, 6);
}

/* The client stays in the backlog, where it would otherwise wake the loop without end. */
static void rest(struct listener *listener, int error)
{
    if (!listener->exhausted)
        log_line(LOG_ERR, "cannot accept connections for now: %s", strerror(error));
    listener->exhausted = true;
    watch_set(listener->watch, 0);
    timer_set(listener->timer, loop_now() + REST_WHEN_EXHAUSTED);
}

static void on_knock(void *context, unsigned events)
{
    struct listener *listener = context;

    (void)events;
    for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
        union address peer = {0};
        socklen_t size = sizeof peer;
        int fd = accept4(listener->fd, &peer.any, &size, SOCKET_FLAGS);
        if (fd < 0) {
            if (errno == EAGAIN)
                listener->exhausted = false;
            else if (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS)
                rest(listener, errno);
            return;
        }
        if (peer.any.sa_family == AF_INET || peer.any.sa_family == AF_INET6)
            tune_tcp(fd);
        else
            peer = (union address){0};
        listener->accepted(listener->context, fd, &peer);
    }
}

void listener_start(struct listener *listener)
{
    watch_set(listener->watch, WATCH_READ);
}

static void on_rested(void *context)
{
    listener_start(context);
}

/* Binding */

/* A socket file that refuses connections was left by a daemon that crashed. */
static bool is_stale(const struct sockaddr_un *file)
{
    struct stat status;

    if (lstat(file->sun_path, &status) < 0 || !S_ISSOCK(status.st_mode))
        return false;
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (probe < 0)
        return false;
    bool refused =
        connect(probe, (const struct sockaddr *)file, sizeof *file) < 0 && errno == ECONNREFUSED;
    close(probe);
    return refused;
}

static int bind_file(struct listener *listener)
{
    const struct sockaddr_un *file = &listener->file;
    struct stat status;

    folder_make_for(file->sun_path, 0755);
    if (is_stale(file))
        unlink(file->sun_path);
    /* Linux makes the file with the socket's own mode, so nobody gets in before the rights are set.
     */
    fchmod(listener->fd, 0600);
    if (bind(listener->fd, (const struct sockaddr *)file, sizeof *file) < 0) {
        int error = -errno;
        bool other = lstat(file->sun_path, &status) == 0 && !S_ISSOCK(status.st_mode);
        return other ? -ENOTSOCK : error;
    }
    if (lstat(file->sun_path, &status) == 0)
        listener->inode = status.st_ino;
    return 0;
}

static int bind_address(struct listener *listener)
{
    const union address *address = &listener->address;

    set_option(listener->fd, SOL_SOCKET, SO_REUSEADDR, true);
    return bind(listener->fd, &address->any, address_size(address)) < 0 ? -errno : 0;
}

static int make_socket(struct listener *listener)
{
    bool is_file = listener->file.sun_family == AF_UNIX;

    listener->fd =
        socket(is_file ? AF_UNIX : listener->address.any.sa_family, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (listener->fd < 0)
        return -errno;
    int error = is_file ? bind_file(listener) : bind_address(listener);
    return error || listen(listener->fd, SOMAXCONN) == 0 ? error : -errno;
}

static void explain(const struct listener *listener, int error)
{
    char address[ADDRESS_TEXT_SIZE] = "systemd's socket";
    const char *path = listener->file.sun_path;
    const char *why = strerror(-error);

    if (listener->address.any.sa_family != AF_UNSPEC)
        address_format(&listener->address, address);
    if (error == -EADDRINUSE)
        why = "already in use (is another poled running?)";
    else if (error == -ENOTSOCK)
        why = "a file that is not a socket is in the way";
    log_line(LOG_ERR, "cannot listen on %s: %s", *path ? path : address, why);
}

static int create(struct listener *draft, struct listener **out)
{
    struct listener *listener = malloc(sizeof *listener);
    int error = -ENOMEM;

    draft->inherited = draft->fd != UNSET;
    if (listener) {
        *listener = *draft;
        error = listener->inherited ? 0 : make_socket(listener);
    }
    if (!error) {
        listener->timer = timer_new(on_rested, listener);
        listener->watch = watch_new(listener->fd, on_knock, listener);
        error = listener->timer && listener->watch ? 0 : -ENOMEM;
    }
    if (error) {
        explain(draft, error);
        listener_close(listener);
        return error;
    }
    *out = listener;
    return 0;
}

int listener_open(const char *path, const union address *address, accepted_callback *accepted,
                  void *context, struct listener **out)
{
    struct listener draft = {
        .fd = inherited_find(path, address), .accepted = accepted, .context = context};

    if (path) {
        draft.file.sun_family = AF_UNIX;
        snprintf(draft.file.sun_path, sizeof draft.file.sun_path, "%s", path);
    } else {
        draft.address = *address;
    }
    return create(&draft, out);
}

int listener_adopt(int fd, accepted_callback *accepted, void *context, struct listener **out)
{
    return create(&(struct listener){.fd = fd, .accepted = accepted, .context = context}, out);
}

int listener_set_rights(struct listener *listener, const struct config *config)
{
    const char *path = listener->file.sun_path;

    if (!listener->inode)
        return 0;
    if ((config->socket_group == (gid_t)-1 || chown(path, -1, config->socket_group) == 0) &&
        chmod(path, config->socket_mode) == 0)
        return 0;

    int error = errno;
    log_line(LOG_ERR, "cannot set the group and mode of %s: %s (is poled's user in socket_group?)",
             path, strerror(error));
    return -error;
}

bool listener_is_at(const struct listener *listener, const char *path, const union address *address)
{
    if (path)
        return strcmp(path, listener->file.sun_path) == 0;
    return address->any.sa_family != AF_UNSPEC && address_equal(address, &listener->address);
}

void listener_close(struct listener *listener)
{
    struct stat status;

    if (!listener)
        return;
    /* By now the path may be another daemon's. */
    if (listener->inode && lstat(listener->file.sun_path, &status) == 0 &&
        status.st_ino == listener->inode)
        unlink(listener->file.sun_path);
    timer_free(listener->timer);
    watch_free(listener->watch);
    if (listener->fd >= 0 && !listener->inherited)
        close(listener->fd);
    free(listener);
}
