#include "daemon/http/certificate.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>

#include "config/text_file.h"

/* Returns 0 or one of GnuTLS's errors, which libmicrohttpd would not pass on. */
static int try_out(const struct certificate *certificate)
{
    gnutls_datum_t chain = {(uint8_t *)certificate->chain, strlen(certificate->chain)};
    gnutls_datum_t key = {(uint8_t *)certificate->key, strlen(certificate->key)};
    gnutls_certificate_credentials_t credentials;
    int error = gnutls_certificate_allocate_credentials(&credentials);

    if (error)
        return error;
    error = gnutls_certificate_set_x509_key_mem(credentials, &chain, &key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    return error;
}

static int read_pair(const struct config *config, struct certificate *out,
                     struct mistakes *mistakes)
{
    int chain_error = text_file_read(config->tls_cert, &out->chain, mistakes);
    int key_error = text_file_read(config->tls_key, &out->key, mistakes);

    if (chain_error || key_error)
        return chain_error ? chain_error : key_error;

    int refusal = try_out(out);
    if (refusal)
        mistakes_add(mistakes, config->tls_cert, 0,
                     "expected a PEM certificate, with its unencrypted key in %s: %s",
                     config->tls_key, gnutls_strerror(refusal));
    return refusal ? -EINVAL : 0;
}

int certificate_load(const struct config *config, struct certificate *out,
                     struct mistakes *mistakes)
{
    *out = (struct certificate){0};

    int error = config->tls_cert ? read_pair(config, out, mistakes) : 0;
    if (error)
        certificate_clear(out);
    return error;
}

void certificate_clear(struct certificate *certificate)
{
    if (certificate->key)
        explicit_bzero(certificate->key, strlen(certificate->key));
    free(certificate->key);
    free(certificate->chain);
    *certificate = (struct certificate){0};
}

bool certificate_equal(const struct certificate *a, const struct certificate *b)
{
    if (!a->chain || !b->chain)
        return a->chain == b->chain;
    return strcmp(a->chain, b->chain) == 0 && strcmp(a->key, b->key) == 0;
}
