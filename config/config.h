/* The configuration, checked and with every default filled in. Paths are absolute. */
#pragma once

#include <sys/types.h>

#include "config/address.h"
#include "config/device.h"
#include "config/mistakes.h"
#include "config/money_format.h"
#include "config/slide.h"
#include "proto/panel.h"

struct strings {
    char **items;
    size_t count;
};

enum detect { DETECT_NONE, DETECT_DSR, DETECT_CTS, DETECT_QUERY };

struct display_config {
    char *name; /* letters, digits, '-', '_' and '.', so it is safe in a path, a URL and a topic */
    struct panel panel;
    struct device device;
    enum detect detect;
    duration refresh; /* 0 is never */

    struct money_format money;
    enum amounts amounts;
    const struct language *language;
    char *labels[LABEL_COUNT]; /* NULL where the language's own stands */
    bool cut_long_names;

    duration hold, max_lag, paid_hold;
    duration sale_timeout, paid_timeout; /* 0 is for ever */

    char *banner, *stopped; /* never NULL; with real line breaks */
    char *playlist;         /* a slide file's path, or NULL */

    int brightness, idle_brightness, contrast; /* percent, or UNSET */
    struct schedule sleep;                     /* none if it has no hours */

    struct strings groups;
    char *socket; /* or NULL */

    const struct dialect *emulate; /* or NULL; with exactly one of the next two */
    char *emulate_link;
    union address emulate_address;
};

struct client_config {
    char *name;
    char *token;       /* from `token` or `token_file`, or NULL */
    char *token_file;  /* its path, or NULL */
    const char *fault; /* why that file gave no token, so that the client matches nobody; or NULL */
    struct address_range *from;
    size_t from_count;
    struct strings displays; /* names, groups or "*" */
};

/* All NULL without an [mqtt] section. */
struct mqtt_config {
    char *mistake; /* its first, under CONFIG_TOLERANT */
    char *host;
    int port;
    char *store, *username, *password_file, *ca_file;
};

struct config {
    char *socket;
    gid_t socket_group;        /* (gid_t)-1 leaves it */
    char *group_name;          /* as the file gives it */
    const char *unknown_group; /* the same, if the machine has no such group; or NULL */
    mode_t socket_mode;
    union address tcp, http;
    struct strings origins, hosts;
    char *tls_cert, *tls_key; /* paths; both or neither */
    char *state_dir;          /* the key, else $STATE_DIRECTORY, else NULL: nothing is stored */
    char *runtime_dir;

    struct display_config *displays; /* at least one, in the file's order */
    size_t display_count;
    struct client_config *clients;
    size_t client_count;
    struct mqtt_config mqtt;
};

enum config_flags {
    /* For other programs than poled, which may not be allowed to read the tokens. */
    CONFIG_SKIP_SECRETS = 1 << 0,
    /* For the running daemon. A token file that cannot be read, an unknown group and a mistake in
     * [mqtt] are noted in the configuration, since each stops only one thing. */
    CONFIG_TOLERANT = 1 << 1,
};

/* Returns 0, or a negative errno with the reasons in `mistakes`. Slide files are named but not
 * read. Safe in any thread. */
int config_load(const char *path, unsigned flags, struct config **out, struct mistakes *mistakes);

/* What a command line says in place of a file. `section` is "daemon" or "display". */
struct config_option {
    const char *section, *key, *value;
};

/* The same for one display, named "main", which is simulated unless the options say otherwise. */
int config_from_options(const struct config_option *options, size_t count, struct config **out,
                        struct mistakes *mistakes);

/* Tries again for the token files and the group that were missing. It may block, and changes only
 * `config` itself and its `clients`, so a thread can work on a shallow copy of those two. */
void config_look_up(struct config *config);

void config_free(struct config *config);

/* Whether `word` is the display's name, one of its groups, or "*". */
bool display_config_answers_to(const struct display_config *display, const char *word);

/* The display's own `label_` setting, or else its language's. */
const char *display_config_label(const struct display_config *display, enum label label);
