/* A serial port, as far as libserialport can tell. The files:
 *   .no-dsr, .no-cts  that line is low
 *   .no-sysfs         sysfs has no entry for the port
 *   .locks            sp_open() takes the flock, as it does from 0.1.2 on
 *   .stuck            the last close blocks while this is there, for up to 30 s */
#include <fcntl.h>
#include <libserialport.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "tests/e2e/shim/shim.h"

/* A pty refuses these, so they are kept here. */
#define FRAMING (CSIZE | PARENB)
static tcflag_t framing = CS8;

static int outputs; /* DTR and RTS */
static bool claimed[SHIM_MAX_FD];

int serial_ioctl(int fd, unsigned long request, void *argument)
{
    int *lines = argument;
    if (!shim_fakes(fd, "serial"))
        return PASS_ON;
    switch (request) {
    case TIOCMGET:
        *lines =
            outputs | (shim_has("no-dsr") ? 0 : TIOCM_DSR) | (shim_has("no-cts") ? 0 : TIOCM_CTS);
        return 0;
    case TIOCMBIS:
    case TIOCMBIC:
        outputs = request == TIOCMBIS ? outputs | *lines : outputs & ~*lines;
        shim_log("outputs %d", outputs);
        return 0;
    case TIOCEXCL:
    case TIOCNXCL:
        claimed[fd] = true;
        shim_log("exclusive %d", request == TIOCEXCL);
        return 0;
    default:
        return PASS_ON;
    }
}

void serial_closing(int fd)
{
    if (claimed[fd] && shim_has("stuck"))
        shim_log("stuck");
    for (int tenths = 0; claimed[fd] && shim_has("stuck") && tenths < 300; tenths++)
        usleep(100000);
    claimed[fd] = false;
}

int tcgetattr(int fd, struct termios *line)
{
    int result = REAL(tcgetattr)(fd, line);
    if (result == 0 && shim_fakes(fd, "serial"))
        line->c_cflag = (line->c_cflag & ~FRAMING) | framing;
    return result;
}

int tcsetattr(int fd, int when, const struct termios *line)
{
    struct termios plain = *line;
    if (shim_fakes(fd, "serial")) {
        shim_log("cflag %u", line->c_cflag);
        framing = line->c_cflag & FRAMING;
        plain.c_cflag = (line->c_cflag & ~FRAMING) | CS8;
    }
    return REAL(tcsetattr)(fd, when, &plain);
}

enum sp_return sp_open(struct sp_port *port, enum sp_mode flags)
{
    enum sp_return result = REAL(sp_open)(port, flags);
    int fd;
    if (result != SP_OK || sp_get_port_handle(port, &fd) != SP_OK)
        return result;
    shim_log("sp_open %d", fd);
    return shim_has("locks") && flock(fd, LOCK_EX | LOCK_NB) < 0 ? SP_ERR_FAIL : SP_OK;
}

static bool is_faked_entry(const char *path)
{
    static const char folder[] = "/sys/class/tty/pts/";
    return strncmp(path, folder, strlen(folder)) == 0 && !shim_has("no-sysfs");
}

int lstat(const char *path, struct stat *status)
{
    if (!is_faked_entry(path))
        return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
    *status = (struct stat){.st_mode = S_IFLNK};
    return 0;
}

/* What lstat() is in a library that was built before glibc 2.33. */
int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *out, size_t size)
{
    if (!is_faked_entry(path))
        return readlinkat(AT_FDCWD, path, out, size);
    return snprintf(out, size, "../../devices/platform/uart/tty/port");
}
