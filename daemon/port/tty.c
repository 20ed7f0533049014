/* Terminals: serial ports, which libserialport opens, and ptys, which it refuses. */
#include <errno.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/port/kind.h"

/* How many bytes go between two looks at DSR, and how long it may stay low. */
enum { GATE_BYTES = 8 };
#define GATE_GLANCE (10 * MILLISECOND)
#define GATE_PATIENCE SECOND

static bool is_pty(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && node_is_pty(&status);
}

static tcflag_t framing_flags(const struct device *device)
{
    static const tcflag_t sizes[] = {[5] = CS5, [6] = CS6, [7] = CS7, [8] = CS8};
    return sizes[device->data_bits] | (device->stop_bits == 2 ? CSTOPB : 0) |
           (device->parity != 'N' ? PARENB : 0) | (device->parity == 'O' ? PARODD : 0);
}

/* For a terminal that libserialport does not take: a pty, a port with no modem lines, or one that
 * a container has renamed. A pty has no wire, so any rate and framing will do there. */
static int set_line_directly(int fd, const struct device *device)
{
    struct termios line;
    if (tcgetattr(fd, &line) < 0)
        return -errno;
    cfmakeraw(&line);
    line.c_cflag |= CLOCAL | CREAD;
    if (!is_pty(fd))
        line.c_cflag =
            (line.c_cflag & ~(CSIZE | CSTOPB | PARENB | PARODD | CMSPAR)) | framing_flags(device);
    if (cfsetspeed(&line, device->baud) < 0 && !is_pty(fd))
        return -EINVAL;
    return tcsetattr(fd, TCSANOW, &line) < 0 ? -errno : 0;
}

/* libserialport 0.1.1 leaves IXON on, so that one stray byte would stop the port for good, and
 * reports success for RTS/CTS without setting it. */
static int set_flow(int fd, enum flow flow)
{
    struct termios line;
    if (tcgetattr(fd, &line) < 0)
        return -errno;
    line.c_iflag = (line.c_iflag & ~(IXON | IXOFF | IXANY)) | (flow == FLOW_XON_XOFF ? IXON : 0);
    line.c_cflag = (line.c_cflag & ~CRTSCTS) | (flow == FLOW_RTS_CTS ? CRTSCTS : 0);
    return tcsetattr(fd, TCSANOW, &line) < 0 ? -errno : 0;
}

static int tty_signal(struct port *port, enum port_signal signal)
{
    int lines = 0;
    if (ioctl(port->fd, TIOCMGET, &lines) < 0)
        return errno == EINVAL ? -ENOTTY : -errno; /* drivers differ on how to say "none" */
    return (lines & (signal == PORT_DSR ? TIOCM_DSR : TIOCM_CTS)) != 0;
}

/* Some displays draw on DTR and RTS, and many cables loop them back to DSR and CTS. */
static int claim_serial_port(struct port *port)
{
    const int lines = TIOCM_DTR | TIOCM_RTS;
    if (ioctl(port->fd, TIOCEXCL) < 0)
        return -errno;
    port->exclusive = true;
    /* An adapter that refuses this can still send. */
    ioctl(port->fd, TIOCMBIS, &lines);
    return 0;
}

static int set_up(struct port *port)
{
    bool has_modem_lines = tty_signal(port, PORT_DSR) >= 0;
    int error = has_modem_lines ? serial_adopt(port) : -ENOTSUP;
    if (error == -ENOTSUP)
        error = set_line_directly(port->fd, &port->device);
    if (error == 0)
        error = set_flow(port->fd, port->device.flow);
    /* On a pty TIOCEXCL would outlive a crash, and shut out our own next start. */
    if (error == 0 && (has_modem_lines || !is_pty(port->fd)))
        error = claim_serial_port(port);
    if (error == 0)
        tcflush(port->fd, TCIFLUSH); /* answers to somebody else's questions */
    return error;
}

static int tty_open(struct port *port, const struct panel *panel, struct fault *fault)
{
    (void)panel, (void)fault;
    int error = port_open_node(port);
    if (error < 0)
        return error;
    if (!isatty(port->fd))
        return -errno;
    /* The lock comes first, so that a port in use keeps its owner's settings. */
    error = port_lock(port->fd);
    return error < 0 ? error : set_up(port);
}

/* The kernel forgets an XOFF when IXON is cleared. tcflow() undoes only its own stops. */
static void tty_resume(struct port *port)
{
    if (port->device.flow == FLOW_XON_XOFF && set_flow(port->fd, FLOW_NONE) == 0)
        set_flow(port->fd, FLOW_XON_XOFF);
}

static void tty_close(struct port *port)
{
    if (port->exclusive) {
        tty_resume(port); /* or the close would wait for an XON */
        ioctl(port->fd, TIOCNXCL);
    }
    serial_close(port);
}

/* On the descriptor, because libserialport's versions disagree on what a full buffer returns. */
static ssize_t tty_write(struct port *port, const uint8_t *bytes, size_t size)
{
    return port_transferred(write(port->fd, bytes, size));
}

static ssize_t tty_read(struct port *port, uint8_t *out, size_t size)
{
    ssize_t count = read(port->fd, out, size);
    /* A terminal reads 0 both when it is quiet and when it is gone. */
    if (count == 0 && port_hung_up(port))
        return -EIO;
    return port_transferred(count);
}

static void tty_discard(struct port *port)
{
    tcflush(port->fd, TCOFLUSH);
}

/* Returns 0 once the display is ready for more, or -ETIME if it stays busy. */
static int await_dsr(struct port *port)
{
    for (duration waited = 0; waited < GATE_PATIENCE; waited += GATE_GLANCE) {
        int up = tty_signal(port, PORT_DSR);
        if (up != 0)
            return MIN(up, 0);
        port_sleep(GATE_GLANCE);
    }
    return -ETIME;
}

static int gated_open(struct port *port, const struct panel *panel, struct fault *fault)
{
    int error = tty_open(port, panel, fault);
    return error < 0 ? error : await_dsr(port);
}

static ssize_t gated_write(struct port *port, const uint8_t *bytes, size_t size)
{
    for (size_t sent = 0; sent < size;) {
        ssize_t count = await_dsr(port);
        if (count == 0)
            count = tty_write(port, bytes + sent, MIN(size - sent, GATE_BYTES));
        if (count <= 0)
            return count < 0 ? count : -ENOBUFS;
        port_sleep(count * line_byte_time(&port->device));
        sent += count;
    }
    return size;
}

const struct port_kind tty_port = {
    .open = tty_open,
    .close = tty_close,
    .write = tty_write,
    .read = tty_read,
    .discard = tty_discard,
    .resume = tty_resume,
    .signal = tty_signal,
};

/* Linux has no DTR/DSR flow control, so this kind watches the line itself. */
const struct port_kind gated_tty_port = {
    .blocks = true,
    .open = gated_open,
    .close = tty_close,
    .write = gated_write,
    .read = tty_read,
    .discard = tty_discard,
    .signal = tty_signal,
};
