#include "clients/c/resolver.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "clients/c/deadline.h"

struct resolver {
    atomic_int owners; /* the caller and the thread: the last to leave frees it */
    int finished;      /* an eventfd */
    struct addrinfo *_Atomic addresses;
    char host[NI_MAXHOST], port[NI_MAXSERV];
};

static bool resolve(struct resolver *resolver, int flags)
{
    struct addrinfo *found,
        hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV | flags};
    if (getaddrinfo(resolver->host, resolver->port, &hints, &found) != 0)
        return false;
    resolver->addresses = found;
    return true;
}

static void *resolve_name(void *argument)
{
    struct resolver *resolver = argument;
    resolve(resolver, 0);
    eventfd_write(resolver->finished, 1);
    resolver_release(resolver);
    return NULL;
}

int thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    int error = pthread_create(thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return -error;
}

static int start_lookup(struct resolver *resolver)
{
    pthread_t thread;
    resolver->owners++;
    int error = thread_start(&thread, resolve_name, resolver);
    if (error)
        resolver->owners--;
    else
        pthread_detach(thread);
    return error;
}

struct resolver *resolver_start(const char *host, const char *port)
{
    struct resolver *resolver = calloc(1, sizeof *resolver);
    if (!resolver)
        return NULL;
    resolver->owners = 1;
    snprintf(resolver->host, sizeof resolver->host, "%s", host);
    snprintf(resolver->port, sizeof resolver->port, "%s", port);
    bool numeric = resolve(resolver, AI_NUMERICHOST);
    resolver->finished = eventfd(numeric, EFD_CLOEXEC);
    int error = resolver->finished < 0 ? -errno : numeric ? 0 : start_lookup(resolver);
    if (!error)
        return resolver;
    resolver_release(resolver);
    errno = -error;
    return NULL;
}

int resolver_wait(struct resolver *resolver, instant deadline, const struct addrinfo **out)
{
    int error = deadline_wait(deadline, resolver->finished, POLLIN);
    if (error)
        return error;
    *out = resolver->addresses;
    return *out ? 0 : -ENXIO;
}

void resolver_release(struct resolver *resolver)
{
    if (!resolver || --resolver->owners > 0)
        return;
    if (resolver->addresses)
        freeaddrinfo(resolver->addresses);
    if (resolver->finished >= 0)
        close(resolver->finished);
    free(resolver);
}
