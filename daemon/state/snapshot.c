#include "daemon/state/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/loop/folder.h"

#define MAGIC "poled screen 1\n"

enum { PAGE = 4096 };

/* A new record is written beside the current one, and then takes over with a single store. */
struct header {
    char magic[sizeof MAGIC];
    _Atomic uint32_t current; /* a record's offset in the file, or 0 */
    uint32_t unused;
};

struct record {
    int64_t wall;
    uint64_t size;
    char message[];
};

struct snapshot {
    struct header *file;
    size_t size;
    char path[];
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

/* A file that was deleted or replaced meanwhile starts afresh. */
static int map(struct snapshot *snapshot, size_t size)
{
    int fd = open(snapshot->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600);
    if (fd < 0)
        return -errno;

    int error = map_descriptor(snapshot, fd, (size + PAGE - 1) / PAGE * PAGE);
    close(fd);
    if (!error && snapshot->file && memcmp(snapshot->file->magic, MAGIC, sizeof MAGIC) != 0) {
        snapshot->file->current = 0;
        memcpy(snapshot->file->magic, MAGIC, sizeof MAGIC);
    }
    return error;
}

int snapshot_open(const char *path, struct snapshot **out)
{
    struct snapshot *snapshot = calloc(1, sizeof *snapshot + strlen(path) + 1);
    if (!snapshot)
        return -ENOMEM;
    memcpy(snapshot->path, path, strlen(path) + 1);

    int error = map(snapshot, PAGE);
    if (error == -ENOENT) {
        folder_make_for(path, 0755);
        error = map(snapshot, PAGE);
    }
    if (error)
        snapshot_close(snapshot);
    else
        *out = snapshot;
    return error;
}

void snapshot_close(struct snapshot *snapshot)
{
    if (snapshot && snapshot->file)
        munmap(snapshot->file, snapshot->size);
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
