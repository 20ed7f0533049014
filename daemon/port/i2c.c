/* One address on an I2C bus, through i2c-dev. */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/port/kind.h"

enum { MAX_CLOCK_HZ = 100000 };

/* The board sets the clock, and no program can. Returns 0 where no device tree tells it. */
static uint32_t bus_clock(int fd)
{
    struct stat status;
    char path[96];
    if (fstat(fd, &status) < 0)
        return 0;
    snprintf(path, sizeof path, "/sys/dev/char/%u:%u/device/of_node/clock-frequency",
             major(status.st_rdev), minor(status.st_rdev));
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    uint32_t hertz = 0;
    ssize_t size = read(file, &hertz, sizeof hertz);
    close(file);
    return size == sizeof hertz ? be32toh(hertz) : 0;
}

/* Locks one byte of the bus's node for each address, so that displays can share the bus. */
static int lock_address(int fd, uint16_t address)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = address, .l_len = 1};
    if (fcntl(fd, F_OFD_SETLK, &lock) == 0)
        return 0;
    return errno == EAGAIN || errno == EACCES ? -EBUSY : -errno;
}

static ssize_t i2c_read(struct port *port, uint8_t *out, size_t size)
{
    (void)size;
    return read(port->fd, out, 1) < 0 ? -errno : 1;
}

/* Sends the bare address, or reads a byte where the adapter cannot do that. */
static int await_acknowledge(struct port *port)
{
    uint8_t byte = 0;
    if (write(port->fd, &byte, 0) == 0)
        return 0;
    if (errno != EOPNOTSUPP && errno != EINVAL)
        return -errno;
    ssize_t count = i2c_read(port, &byte, 1);
    return count < 0 ? count : 0;
}

static int i2c_open(struct port *port, const struct panel *panel, struct fault *fault)
{
    (void)panel;
    int error = port_open_node(port);
    if (error < 0)
        return error;
    if (ioctl(port->fd, I2C_SLAVE, (unsigned long)port->device.address) < 0)
        return -errno;
    uint32_t hertz = bus_clock(port->fd);
    if (hertz > MAX_CLOCK_HZ) {
        fault_set(fault, FAULT_IO, &port->device,
                  "the bus runs at %u kHz and the display takes 100 (lower clock-frequency in the "
                  "device tree; on a Raspberry Pi, dtparam=i2c_arm_baudrate=50000)",
                  hertz / 1000);
        return -ERANGE;
    }
    error = lock_address(port->fd, port->device.address);
    return error < 0 ? error : await_acknowledge(port);
}

/* A transfer for each byte also keeps a mistake harmless: EEPROMs share the display's address,
 * 0x50, and store nothing from a write this short. */
static int put_byte(int fd, uint8_t byte)
{
    return write(fd, &byte, 1) < 0 ? -errno : 0;
}

static ssize_t i2c_write(struct port *port, const uint8_t *bytes, size_t size)
{
    return port_write_spaced(port, bytes, size, put_byte);
}

const struct port_kind i2c_port = {
    .blocks = true,
    .open = i2c_open,
    .write = i2c_write,
    .read = i2c_read,
};
