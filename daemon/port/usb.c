#include "daemon/port/usb.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/port/kind.h"

const char *const usb_tty_patterns[] = {"tty*USB*", "ttyACM*", NULL};

static const char *attribute(sd_device *device, const char *name)
{
    const char *value = NULL;
    return sd_device_get_sysattr_value(device, name, &value) < 0 ? "" : value;
}

bool usb_identify(sd_device *device, struct usb_identity *out)
{
    if (!attribute(device, "idVendor")[0] &&
        sd_device_get_parent_with_subsystem_devtype(device, "usb", "usb_device", &device) < 0)
        return false;
    const char *socket = "";
    sd_device_get_sysname(device, &socket);
    *out = (struct usb_identity){
        .vendor = strtoul(attribute(device, "idVendor"), NULL, 16),
        .product = strtoul(attribute(device, "idProduct"), NULL, 16),
        .socket = socket,
        .serial = attribute(device, "serial"),
        .maker = attribute(device, "manufacturer"),
        .model = attribute(device, "product"),
    };
    return true;
}

int sysfs_list(const char *subsystem, const char *const *patterns, sd_device_enumerator **out)
{
    *out = NULL;
    int error = sd_device_enumerator_new(out);
    if (error >= 0) /* a container has no udev to initialise anything */
        error = sd_device_enumerator_allow_uninitialized(*out);
    if (error >= 0)
        error = sd_device_enumerator_add_match_subsystem(*out, subsystem, true);
    for (; error >= 0 && *patterns; patterns++)
        error = sd_device_enumerator_add_match_sysname(*out, *patterns);
    return MIN(error, 0);
}

bool usb_tty_matches(sd_device *tty, uint16_t vendor, uint16_t product, const char *serial)
{
    struct usb_identity usb;
    return usb_identify(tty, &usb) && usb.vendor == vendor && usb.product == product &&
           (!*serial || strcmp(usb.serial, serial) == 0);
}

/* Whether `tty` matches the device's name, and if so its path and adapter. */
static bool describe_match(sd_device *tty, const struct device *device, struct node *out)
{
    struct usb_identity usb;
    const char *path;

    if (!usb_tty_matches(tty, device->vendor, device->product, device->place) ||
        !usb_identify(tty, &usb) || sd_device_get_devname(tty, &path) < 0)
        return false;
    snprintf(out->path, sizeof out->path, "%s", path);
    snprintf(out->adapter.socket, sizeof out->adapter.socket, "%s", usb.socket);
    snprintf(out->adapter.serial, sizeof out->adapter.serial, "%s", usb.serial);
    return true;
}

/* An adapter that was in another socket while ours was still open cannot be ours. */
static void look_for_twin(const struct node *match, struct usb_history *history)
{
    struct usb_adapter *own = &history->own;
    struct stat status;

    if (!own->socket[0] || strcmp(match->adapter.socket, own->socket) == 0 ||
        stat(match->path, &status) < 0 || node_made(&status) >= history->closed)
        return;
    history->has_twin = true;
    if (strcmp(match->adapter.serial, own->serial) == 0)
        own->serial[0] = '\0'; /* some makers give them all the same */
}

static bool is_own(const struct usb_adapter *adapter, const struct usb_adapter *own)
{
    return strcmp(adapter->socket, own->socket) == 0 ||
           (own->serial[0] && strcmp(adapter->serial, own->serial) == 0);
}

int usb_find(const struct device *device, struct usb_history *history, struct node *out,
             struct fault *fault)
{
    sd_device_enumerator *list;
    struct node match = {0};
    int error = sysfs_list("tty", usb_tty_patterns, &list), count = 0, twins = 0;

    sd_device *tty = error < 0 ? NULL : sd_device_enumerator_get_device_first(list);
    for (; tty; tty = sd_device_enumerator_get_device_next(list))
        if (describe_match(tty, device, &match))
            look_for_twin(&match, history);

    tty = error < 0 ? NULL : sd_device_enumerator_get_device_first(list);
    for (; tty; tty = sd_device_enumerator_get_device_next(list)) {
        if (!describe_match(tty, device, &match))
            continue;
        if (history->has_twin && !is_own(&match.adapter, &history->own))
            twins++;
        else if (count++ == 0)
            *out = match;
    }
    sd_device_enumerator_unref(list);

    if (count == 1)
        return 0;
    /* A guess could put one lane's prices before another lane's customer. */
    if (count > 1)
        fault_set(fault, FAULT_IO, device, "%d ports match (%suse a name from `polectl ports`)",
                  count, device->place[0] ? "" : "add the serial number, or ");
    else if (twins > 0)
        fault_set(fault, FAULT_MISSING, device,
                  "unplugged, and another adapter of its kind is not taken in its place (plug it "
                  "into the same socket, or use a name from `polectl ports`)");
    else
        fault_explain_open(device, "", error < 0 ? error : -ENOENT, fault);
    return -ENODEV;
}
