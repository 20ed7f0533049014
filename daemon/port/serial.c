/* Opening a real serial port, and setting its line, through libserialport. */
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/port/kind.h"

static int error_of(enum sp_return result)
{
    if (result >= SP_OK)
        return 0;
    if (result == SP_ERR_FAIL)
        return errno == EWOULDBLOCK ? -EBUSY : -errno;
    return result == SP_ERR_MEM ? -ENOMEM : -EINVAL;
}

static enum sp_parity parity_of(const struct device *device)
{
    if (device->parity == 'N')
        return SP_PARITY_NONE;
    return device->parity == 'E' ? SP_PARITY_EVEN : SP_PARITY_ODD;
}

/* In one go, because each change makes a USB adapter reprogram its line. */
static int set_line(struct sp_port *serial, const struct device *device)
{
    struct sp_port_config *config = NULL;
    int error = error_of(sp_new_config(&config));
    if (error < 0)
        return error;
    sp_set_config_baudrate(config, device->baud);
    sp_set_config_bits(config, device->data_bits);
    sp_set_config_parity(config, parity_of(device));
    sp_set_config_stopbits(config, device->stop_bits);
    /* sp_new_config leaves this one unset, and whatever the heap held would be refused. */
    sp_set_config_xon_xoff(config, SP_XONXOFF_DISABLED);
    error = error_of(sp_set_config(serial, config));
    sp_free_config(config);
    return error;
}

static int find_port(const char *path, struct sp_port **out)
{
    /* The library takes only a plain path in /dev. */
    char node[PATH_MAX];
    if (!realpath(path, node))
        return -errno;
    enum sp_return result = sp_get_port_by_name(node, out);
    if (result == SP_OK)
        return 0;
    return result == SP_ERR_MEM ? -ENOMEM : -ENOTSUP;
}

int serial_adopt(struct port *port)
{
    struct sp_port *serial = NULL;
    int error = find_port(port->path, &serial);
    if (error < 0)
        return error;

    /* From 0.1.2 on the library takes the lock itself, and would find ours in its way. Our
     * descriptor stays open meanwhile, because a last close drops DTR. */
    int probe = port->fd;
    flock(probe, LOCK_UN);
    port->serial = serial;
    error = error_of(sp_open(serial, SP_MODE_READ_WRITE));
    close(probe);
    port->fd = UNSET;

    if (error == 0)
        error = error_of(sp_get_port_handle(serial, &port->fd));
    if (error == 0)
        error = port_check_node(port);
    if (error == 0)
        error = fcntl(port->fd, F_SETFD, FD_CLOEXEC) < 0 ? -errno : port_lock(port->fd);
    return error < 0 ? error : set_line(serial, &port->device);
}

void serial_close(struct port *port)
{
    if (!port->serial)
        return;
    sp_close(port->serial);
    sp_free_port(port->serial);
    port->serial = NULL;
    port->fd = UNSET;
}
