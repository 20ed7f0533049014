#include "daemon/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/loop/folder.h"
#include "daemon/loop/log.h"
#include "daemon/loop/loop.h"
#include "daemon/state/durable.h"

enum { FORMAT_VERSION = 1, MAX_SET_ASIDE = 1000 };

struct store {
    char *folder, *path;
    json_t *displays;
    char trouble[512];
    int locked;    /* the errno for which the file must not be overwritten */
    int claim;     /* the folder, held against other daemons; or UNSET */
    bool in_doubt; /* the file may hold something other than `displays` */

    json_t *next; /* while a thread writes it */
    int result;
    void (*done)(void *context, int error);
    void *context;
    bool closed;
};

/* On disk a playlist stands once, and the displays that share it give its place in a list. */

static int fold_display(json_t *file, const char *name, json_t *display)
{
    json_t *playlists = json_object_get(file, "playlists");
    json_t *slides = json_object_get(display, "playlist");
    json_t *copy = json_object();
    size_t index = 0;

    if (json_object_set_new(json_object_get(file, "displays"), name, copy) < 0 ||
        json_object_update(copy, display) < 0)
        return -1;
    if (!slides)
        return 0;
    while (index < json_array_size(playlists) && json_array_get(playlists, index) != slides)
        index++;
    if (index == json_array_size(playlists) && json_array_append(playlists, slides) < 0)
        return -1;
    return json_object_set_new(copy, "playlist", json_integer((json_int_t)index));
}

static json_t *fold(json_t *displays)
{
    json_t *file = json_pack("{sis{}s[]}", "version", FORMAT_VERSION, "displays", "playlists");
    const char *name;
    json_t *display;

    json_object_foreach (displays, name, display) {
        if (file && fold_display(file, name, display) < 0) {
            json_decref(file);
            return NULL;
        }
    }
    return file;
}

static bool unfold(json_t *file)
{
    json_t *displays = json_object_get(file, "displays"), *display;
    const char *name;

    json_object_foreach (displays, name, display) {
        json_t *index = json_object_get(display, "playlist");
        json_t *slides =
            json_array_get(json_object_get(file, "playlists"), json_integer_value(index));
        if (!json_is_object(display) ||
            (index &&
             (!json_is_integer(index) || json_object_set(display, "playlist", slides) < 0)))
            return false;
    }
    return json_is_object(displays);
}

/* Loading */

static void set_aside(struct store *store, const char *why)
{
    char aside[PATH_MAX];
    int number = 0;

    do
        snprintf(aside, sizeof aside, "%s.damaged-%d", store->path, ++number);
    while (access(aside, F_OK) == 0 && number < MAX_SET_ASIDE);
    if (number < MAX_SET_ASIDE && rename(store->path, aside) == 0) {
        snprintf(store->trouble, sizeof store->trouble,
                 "%s is damaged (%s) and was set aside as %s; send its playlists, glyphs and "
                 "settings again",
                 store->path, why, strrchr(aside, '/') + 1);
        return;
    }
    store->locked = number < MAX_SET_ASIDE ? -errno : -EEXIST;
    snprintf(store->trouble, sizeof store->trouble,
             "%s is damaged (%s) and cannot be set aside: %s; nothing is stored until it is moved",
             store->path, why, strerror(-store->locked));
}

static void lock(struct store *store, int error, const char *why)
{
    store->locked = error;
    snprintf(store->trouble, sizeof store->trouble,
             "%s: %s; it is left alone, and nothing is stored until poled is restarted",
             store->path, why);
}

static void adopt(struct store *store, json_t *file, int (*is_sound)(json_t *displays))
{
    json_int_t version = json_integer_value(json_object_get(file, "version"));
    json_t *displays = json_object_get(file, "displays");

    if (version > FORMAT_VERSION) {
        lock(store, -ENOTSUP, "written by a newer poled");
        return;
    }
    int error = version == FORMAT_VERSION && unfold(file) ? is_sound(displays) : -EINVAL;
    if (error == -ENOMEM) {
        lock(store, error, strerror(-error));
    } else if (error) {
        set_aside(store, "not what poled writes");
    } else {
        json_decref(store->displays);
        store->displays = json_incref(displays);
    }
}

static void load(struct store *store, int (*is_sound)(json_t *displays))
{
    FILE *stream = fopen(store->path, "re");
    json_error_t error;

    if (!stream) {
        if (errno != ENOENT)
            lock(store, -errno, strerror(errno));
        return;
    }
    /* jansson does not always say when it ran out of memory, but malloc does. */
    errno = 0;
    json_t *file = json_loadf(stream, JSON_ALLOW_NUL, &error);
    if (ferror(stream) || errno == ENOMEM)
        lock(store, -errno, strerror(errno));
    else if (!file)
        set_aside(store, error.text);
    else
        adopt(store, file, is_sound);
    json_decref(file);
    fclose(stream);
}

/* Two daemons would each overwrite what the other has acknowledged. */
static void claim(struct store *store)
{
    folder_make_for(store->path, 0750);
    store->claim = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->claim >= 0 && flock(store->claim, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
        lock(store, -EBUSY, "in use by another poled (give each its own state_dir)");
}

struct store *store_open(const char *folder, int (*is_sound)(json_t *displays))
{
    struct store *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    store->claim = UNSET;
    if (folder && asprintf(&store->path, "%s/state.json", folder) < 0)
        store->path = NULL;
    store->folder = folder ? strdup(folder) : NULL;
    store->displays = json_object();
    if (!store->displays || (folder && (!store->path || !store->folder))) {
        store_close(store);
        return NULL;
    }
    if (folder)
        claim(store);
    if (folder && !store->locked)
        load(store, is_sound);
    if (*store->trouble)
        log_line(LOG_ERR, "%s", store->trouble);
    return store;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    store->closed = true;
    if (store->next)
        return;
    if (store->claim >= 0)
        close(store->claim);
    json_decref(store->displays);
    free(store->folder);
    free(store->path);
    free(store);
}

json_t *store_displays(const struct store *store)
{
    return store->displays;
}

const char *store_path(const struct store *store)
{
    return store->path;
}

const char *store_trouble(const struct store *store)
{
    return *store->trouble ? store->trouble : NULL;
}

bool store_is_locked(const struct store *store)
{
    return store->locked != 0;
}

/* Writing, in a thread */

static int write_displays(struct store *store, json_t *displays)
{
    json_t *file = fold(displays);
    int error = file ? durable_write(store->folder, store->path, file, &store->in_doubt) : -ENOMEM;

    json_decref(file);
    store->in_doubt = store->in_doubt && error;
    return error;
}

/* What is refused must not turn up after a restart, so a file that got in is taken out again. */
static void write_next(void *context)
{
    struct store *store = context;

    store->result = write_displays(store, store->next);
    if (store->in_doubt)
        write_displays(store, store->displays);
}

static void on_written(void *context)
{
    struct store *store = context;

    json_decref(store->result == 0 ? store->displays : store->next);
    store->displays = store->result == 0 ? store->next : store->displays;
    store->next = NULL;
    if (store->closed)
        store_close(store);
    else
        store->done(store->context, store->result);
}

int store_replace(struct store *store, json_t *displays, void (*done)(void *context, int error),
                  void *context)
{
    bool file_is_known = !store->locked && !store->in_doubt;

    if (!store->path || (file_is_known && json_equal(displays, store->displays))) {
        json_decref(store->displays);
        store->displays = displays;
        return 1;
    }
    store->next = displays;
    store->done = done;
    store->context = context;

    int error = store->locked ? store->locked : offload(write_next, on_written, store);
    if (error) {
        json_decref(displays);
        store->next = NULL;
    }
    return error;
}
