#include "daemon/api/inherited.h"

#include <sys/stat.h>
#include <sys/un.h>
#include <systemd/sd-daemon.h>

int inherited_count(void)
{
    static int count = UNSET;

    if (count == UNSET) {
        count = sd_listen_fds(true);
        count = MAX(count, 0);
    }
    return count;
}

int inherited_fd(int index)
{
    int fd = SD_LISTEN_FDS_START + index;
    return sd_is_socket(fd, AF_UNSPEC, SOCK_STREAM, true) > 0 ? fd : UNSET;
}

/* By the file and not by its name, since /var/run and /run are one folder. */
static bool is_at_path(int fd, const char *path)
{
    struct {
        struct sockaddr_un address;
        char end;
    } bound = {0};
    socklen_t size = sizeof bound.address;
    struct stat ours, theirs;

    return getsockname(fd, (struct sockaddr *)&bound.address, &size) == 0 &&
           bound.address.sun_family == AF_UNIX && stat(path, &ours) == 0 &&
           stat(bound.address.sun_path, &theirs) == 0 && ours.st_dev == theirs.st_dev &&
           ours.st_ino == theirs.st_ino;
}

static bool is_at_address(int fd, const union address *address)
{
    union address bound = {0};
    socklen_t size = sizeof bound;

    return getsockname(fd, &bound.any, &size) == 0 &&
           bound.any.sa_family == address->any.sa_family && address_equal(&bound, address);
}

int inherited_find(const char *path, const union address *address)
{
    for (int i = 0; i < inherited_count(); i++) {
        int fd = inherited_fd(i);
        if (fd != UNSET && (path ? is_at_path(fd, path) : is_at_address(fd, address)))
            return fd;
    }
    return UNSET;
}
