/* What a build without POLED_HTTP has in place of the rest of this folder. */
#include <errno.h>

#include "daemon/http/http.h"
#include "daemon/loop/log.h"

#define ABSENT                                                                                     \
    "http: this poled was built without HTTP; remove the key, or build with POLED_HTTP=ON"

void http_check(const struct config *config, const char *path, struct mistakes *mistakes)
{
    if (config->http.any.sa_family != AF_UNSPEC)
        mistakes_add(mistakes, path, 0, ABSENT);
}

static void *create(struct api *api)
{
    return api;
}

static int configure(void *self, const struct config *config)
{
    (void)self;
    if (config->http.any.sa_family == AF_UNSPEC)
        return 0;
    log_line(LOG_ERR, ABSENT);
    return -ENOTSUP;
}

static void do_nothing(void *self)
{
    (void)self;
}

const struct transport http_transport = {create, configure, do_nothing, do_nothing};
