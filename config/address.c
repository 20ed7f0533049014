#include "config/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "config/scan.h"

#define HOST_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

enum { V4_BITS = 32, V6_BITS = 128, V4_OFFSET = 12 };

const char *address_split(const char *text, char *host, size_t host_size, uint16_t *port)
{
    bool bracketed = scan_text(&text, "[");
    size_t length = strspn(text, bracketed ? HOST_LETTERS ":%" : HOST_LETTERS);
    const char *rest = text + length;
    int number;

    if (length == 0 || length >= host_size || !scan_text(&rest, bracketed ? "]:" : ":") ||
        strchr(rest, ':'))
        return "expected host:port, such as 127.0.0.1:7420 or [::1]:7420";
    if (!integer_parse(rest, 1, UINT16_MAX, &number))
        return "expected a port from 1 to 65535 after the colon";
    snprintf(host, host_size, "%.*s", (int)length, text);
    *port = number;
    return NULL;
}

static bool host_parse(const char *host, uint16_t port, union address *out)
{
    struct in_addr v4;
    struct in6_addr v6;

    memset(out, 0, sizeof *out);
    if (inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host, &v4) == 1)
        out->v4 = (struct sockaddr_in){AF_INET, .sin_port = htons(port), .sin_addr = v4};
    else if (inet_pton(AF_INET6, host, &v6) == 1)
        out->v6 = (struct sockaddr_in6){AF_INET6, .sin6_port = htons(port), .sin6_addr = v6};
    return out->any.sa_family != AF_UNSPEC;
}

const char *address_parse(const char *text, union address *out)
{
    char host[256];
    uint16_t port;
    const char *wrong = address_split(text, host, sizeof host, &port);

    if (!wrong && !host_parse(host, port, out))
        return "expected a numeric address, such as 127.0.0.1, or 0.0.0.0 for every interface";
    return wrong;
}

void address_format(const union address *address, char out[ADDRESS_TEXT_SIZE])
{
    char host[INET6_ADDRSTRLEN];

    out[0] = '\0';
    if (address->any.sa_family == AF_INET)
        snprintf(out, ADDRESS_TEXT_SIZE, "%s:%u",
                 inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host),
                 ntohs(address->v4.sin_port));
    else if (address->any.sa_family == AF_INET6)
        snprintf(out, ADDRESS_TEXT_SIZE, "[%s]:%u",
                 inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof host),
                 ntohs(address->v6.sin6_port));
}

socklen_t address_size(const union address *address)
{
    return address->any.sa_family == AF_INET6 ? sizeof address->v6 : sizeof address->v4;
}

bool address_equal(const union address *a, const union address *b)
{
    char a_text[ADDRESS_TEXT_SIZE], b_text[ADDRESS_TEXT_SIZE];
    address_format(a, a_text);
    address_format(b, b_text);
    return strcmp(a_text, b_text) == 0;
}

/* Returns false for what is no IP address. */
static bool map_to_v6(const union address *address, struct in6_addr *out)
{
    *out = (struct in6_addr){.s6_addr = {[V4_OFFSET - 2] = 0xFF, 0xFF}};
    if (address->any.sa_family == AF_INET)
        memcpy(&out->s6_addr[V4_OFFSET], &address->v4.sin_addr, sizeof address->v4.sin_addr);
    else if (address->any.sa_family == AF_INET6)
        *out = address->v6.sin6_addr;
    else
        return false;
    return true;
}

bool address_is_loopback(const union address *address)
{
    struct in6_addr v6;
    if (!map_to_v6(address, &v6))
        return false;
    return IN6_IS_ADDR_V4MAPPED(&v6) ? v6.s6_addr[V4_OFFSET] == 127 : IN6_IS_ADDR_LOOPBACK(&v6);
}

const char *address_range_parse(const char *text, struct address_range *out)
{
    char host[INET6_ADDRSTRLEN + 1];
    const char *slash = strchrnul(text, '/');
    union address address;

    snprintf(host, sizeof host, "%.*s", (int)(slash - text), text);
    if (!host_parse(host, 0, &address))
        return "expected an address or a range, such as 10.0.0.7, 10.0.0.0/24 or fd00::/8";

    int most = address.any.sa_family == AF_INET ? V4_BITS : V6_BITS, bits = most;
    if (*slash && !integer_parse(slash + 1, 0, most, &bits))
        return "expected at most 32 bits after the slash, or 128 for IPv6";
    map_to_v6(&address, &out->base);
    out->bits = V6_BITS - most + bits;
    return NULL;
}

bool address_range_includes(const struct address_range *range, const union address *address)
{
    struct in6_addr v6;
    int bytes = range->bits / 8, rest = range->bits % 8;

    if (!map_to_v6(address, &v6) || memcmp(v6.s6_addr, range->base.s6_addr, bytes) != 0)
        return false;
    return rest == 0 || (v6.s6_addr[bytes] ^ range->base.s6_addr[bytes]) >> (8 - rest) == 0;
}
