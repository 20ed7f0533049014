#include "daemon/state/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <systemd/sd-id128.h>
#include <unistd.h>

#include "daemon/loop/folder.h"

#define MAGIC "poled screen 1\n"

enum { PAGE = 4096 };

/* A new record is written beside the current one, and then takes over with a single store. */
struct header {
    char magic[sizeof MAGIC];
    _Atomic uint32_t current; /* a record's offset in the file, or 0 */
    uint8_t boot[4];          /* the start of the kernel's boot ID */
};

struct record {
    int64_t wall;
    uint64_t size;
    char message[];
};

struct snapshot {
    struct header *file;
    size_t size;
    char *path;
};

static int map_descriptor(struct snapshot *snapshot, int fd, size_t size)
{
    struct stat status;

    if (fstat(fd, &status) < 0)
        return -errno;
    /* The folder may be /tmp, and whoever else could write the file could name the price. */
    if (!S_ISREG(status.st_mode) || status.st_uid != geteuid() || status.st_nlink != 1)
        return -EPERM;
    size = MAX(size, (size_t)status.st_size);
    /* A hole would turn a full disk into SIGBUS. */
    int error = posix_fallocate(fd, 0, (off_t)size);
    if (error)
        return -error;

    void *file = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (file == MAP_FAILED)
        return -errno;
    if (snapshot->file)
        munmap(snapshot->file, snapshot->size);
    snapshot->file = file;
    snapshot->size = size;
    return 0;
}

/* After a power cut, the disk may hold a price from well before the last. */
static void erase_if_foreign(struct header *file)
{
    sd_id128_t boot = SD_ID128_NULL;

    sd_id128_get_boot(&boot);
    if (memcmp(file->magic, MAGIC, sizeof MAGIC) == 0 &&
        memcmp(file->boot, boot.bytes, sizeof file->boot) == 0)
        return;
    file->current = 0;
    memcpy(file->magic, MAGIC, sizeof MAGIC);
    memcpy(file->boot, boot.bytes, sizeof file->boot);
}

/* A file that was deleted or replaced meanwhile starts afresh. */
static int map(struct snapshot *snapshot, size_t size)
{
    int fd = open(snapshot->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600);
    if (fd < 0)
        return -errno;

    int error = map_descriptor(snapshot, fd, (size + PAGE - 1) / PAGE * PAGE);
    close(fd);
    if (!error && snapshot->file)
        erase_if_foreign(snapshot->file);
    return error;
}

int snapshot_open(const char *path, struct snapshot **out)
{
    struct snapshot *snapshot = calloc(1, sizeof *snapshot);

    folder_make_for(path, 0755);
    int error = snapshot && (snapshot->path = strdup(path)) ? map(snapshot, PAGE) : -ENOMEM;
    if (!error) {
        *out = snapshot;
        return 0;
    }
    /* Nothing will keep it up to date, so the next daemon would find an old price in it. */
    if (error != -EPERM && error != -ELOOP)
        unlink(path);
    snapshot_close(snapshot);
    return error;
}

bool snapshot_move(struct snapshot *snapshot, const char *path)
{
    if (!snapshot || strcmp(snapshot->path, path) == 0)
        return snapshot != NULL;

    char *copy = strdup(path);
    if (!copy || rename(snapshot->path, path) < 0) {
        free(copy);
        return false;
    }
    free(snapshot->path);
    snapshot->path = copy;
    return true;
}

void snapshot_delete(struct snapshot *snapshot)
{
    snapshot_erase(snapshot);
    if (snapshot)
        unlink(snapshot->path);
    snapshot_close(snapshot);
}

void snapshot_close(struct snapshot *snapshot)
{
    if (!snapshot)
        return;
    if (snapshot->file)
        munmap(snapshot->file, snapshot->size);
    free(snapshot->path);
    free(snapshot);
}

static struct record *record_at(const struct snapshot *snapshot, size_t offset)
{
    return (struct record *)((char *)snapshot->file + offset);
}

static const struct record *current_record(const struct snapshot *snapshot)
{
    size_t offset = snapshot ? snapshot->file->current : 0;

    if (offset < sizeof(struct header) || offset % alignof(struct record) != 0 ||
        offset > snapshot->size - sizeof(struct record))
        return NULL;
    const struct record *record = record_at(snapshot, offset);
    return record->size <= snapshot->size - offset - sizeof *record ? record : NULL;
}

static size_t record_size(size_t message_size)
{
    return roundup(sizeof(struct record) + message_size, alignof(struct record));
}

void snapshot_save(struct snapshot *snapshot, const char *message, size_t size, int64_t wall)
{
    if (!snapshot)
        return;

    const struct record *old = current_record(snapshot);
    size_t offset = sizeof(struct header);
    if (old && offset + record_size(size) > snapshot->file->current)
        offset = snapshot->file->current + record_size(old->size);
    if (offset + record_size(size) > snapshot->size && map(snapshot, offset + record_size(size))) {
        snapshot_erase(snapshot);
        return;
    }
    struct record *record = record_at(snapshot, offset);
    record->wall = wall;
    record->size = size;
    memcpy(record->message, message, size);
    atomic_store_explicit(&snapshot->file->current, offset, memory_order_release);
}

void snapshot_erase(struct snapshot *snapshot)
{
    if (snapshot)
        snapshot->file->current = 0;
}

const char *snapshot_read(const struct snapshot *snapshot, size_t *size, int64_t *wall)
{
    const struct record *record = current_record(snapshot);
    if (!record)
        return NULL;
    *size = record->size;
    *wall = record->wall;
    return record->message;
}
