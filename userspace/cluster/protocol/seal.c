// SPDX-License-Identifier: GPL-2.0
#include <gnutls/crypto.h>
#include <stdio.h>

#include "cluster/protocol/conf.h"
#include "cluster/protocol/seal.h"

/* HMAC-SHA256 under the secret, in hexadecimal. Takes @message over. */
static struct secret code_of(char *message)
{
	unsigned char bytes[SEAL_DIGEST_DIGITS / 2];
	struct secret code = { 0 };
	size_t size = sizeof(code.text);

	if (gnutls_hmac_fast(GNUTLS_MAC_SHA256, conf.secret.text, strlen(conf.secret.text), message,
			     strlen(message), bytes) ||
	    gnutls_hex_encode(&(gnutls_datum_t){ bytes, sizeof(bytes) }, code.text, &size))
		abort();
	free(message);
	return code;
}

static struct secret digest_of(const char *text)
{
	return code_of(alloc_printf("text\n%s", text ?: ""));
}

static struct secret request_code(const struct seal *seal, const struct id *to, const char *method,
				  const char *path)
{
	return code_of(alloc_printf("request\n%s\n%s\n%s\n%s\n%s\n%s", seal->from.text, to->text,
				    seal->nonce.text, seal->digest.text, method, path));
}

struct seal seal_request(const struct id *from, const struct id *to, const char *method,
			 const char *path, const char *text)
{
	struct seal seal = { *from, id_new(), .digest = digest_of(text) };

	seal.code = request_code(&seal, to, method, path);
	return seal;
}

char *seal_to_text(const struct seal *seal)
{
	return alloc_printf("Steady %s.%s.%s.%s", seal->from.text, seal->nonce.text,
			    seal->digest.text, seal->code.text);
}

bool seal_from_text(struct seal *seal, const char *header, const struct id *to, const char *method,
		    const char *path)
{
	struct secret given = { 0 };

	_Static_assert(ID_DIGITS == 24 && SEAL_DIGEST_DIGITS == 64, "the widths below");
	*seal = (struct seal){ 0 };
	if (!header ||
	    sscanf(header, "Steady %24[0-9a-f].%24[0-9a-f].%64[0-9a-f].%64[0-9a-f]",
		   seal->from.text, seal->nonce.text, seal->digest.text, given.text) != 4)
		return false;
	seal->code = request_code(seal, to, method, path);
	return secret_is(&seal->code, given.text);
}

bool seal_covers(const struct seal *seal, const char *text)
{
	return secret_is(&seal->digest, digest_of(text).text);
}

struct secret seal_answer(const struct seal *request, unsigned int status, const char *text)
{
	return code_of(alloc_printf("answer\n%s\n%u\n%s", request->code.text, status, text));
}
