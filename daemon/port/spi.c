/* One chip select of an SPI bus, through spidev. Nothing on it tells whether a display is there. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#include "daemon/port/kind.h"

enum { CLOCK_HZ = 100000, WORD_BITS = 8 };

static int spi_open(struct port *port, const struct panel *panel, struct fault *fault)
{
    (void)panel;
    (void)fault;
    /* The clock idles high and data is taken as it rises, the highest bit first. */
    const uint8_t mode = SPI_MODE_3, bits = WORD_BITS;
    const uint32_t hertz = CLOCK_HZ;
    int error = port_open_node(port);
    if (error == 0)
        error = port_lock(port->fd);
    if (error < 0)
        return error;
    if (ioctl(port->fd, SPI_IOC_WR_MODE, &mode) < 0 ||
        ioctl(port->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0 ||
        ioctl(port->fd, SPI_IOC_WR_MAX_SPEED_HZ, &hertz) < 0)
        return -errno;
    return 0;
}

/* Sends `*byte`, and replaces it with the one that came the other way. */
static int exchange(int fd, uint8_t *byte)
{
    struct spi_ioc_transfer transfer = {
        .tx_buf = (uintptr_t)byte,
        .rx_buf = (uintptr_t)byte,
        .len = 1,
        .speed_hz = CLOCK_HZ,
        .bits_per_word = WORD_BITS,
    };
    return ioctl(fd, SPI_IOC_MESSAGE(1), &transfer) < 0 ? -errno : 0;
}

static int put_byte(int fd, uint8_t byte)
{
    return exchange(fd, &byte);
}

static ssize_t spi_write(struct port *port, const uint8_t *bytes, size_t size)
{
    return port_write_spaced(port, bytes, size, put_byte);
}

static ssize_t spi_read(struct port *port, uint8_t *out, size_t size)
{
    (void)size;
    *out = 0;
    int error = exchange(port->fd, out);
    return error < 0 ? error : 1;
}

const struct port_kind spi_port = {
    .blocks = true,
    .open = spi_open,
    .write = spi_write,
    .read = spi_read,
};
