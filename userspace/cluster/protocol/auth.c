// SPDX-License-Identifier: GPL-2.0
/* How a request between nodes, and its answer, show that their senders have the cluster's secret. */
#include <gnutls/crypto.h>
#include <stdio.h>

#include "cluster/protocol/calls.h"

/* HMAC-SHA256 under the secret, in hexadecimal. Takes @message over. */
static struct secret code_of(char *message)
{
	unsigned char bytes[AUTH_DIGEST_DIGITS / 2];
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

static struct secret request_code(const struct auth *auth, const struct id *to, const char *method,
				  const char *path)
{
	return code_of(alloc_printf("request\n%s\n%s\n%s\n%s\n%s\n%s", auth->from.text, to->text,
				    auth->nonce.text, auth->digest.text, method, path));
}

struct auth auth_sign_request(const struct id *from, const struct id *to, const char *method,
			      const char *path, const char *text)
{
	struct auth auth = { *from, id_new(), .digest = digest_of(text) };

	auth.code = request_code(&auth, to, method, path);
	return auth;
}

char *auth_to_text(const struct auth *auth)
{
	return alloc_printf("Steady %s.%s.%s.%s", auth->from.text, auth->nonce.text,
			    auth->digest.text, auth->code.text);
}

bool auth_from_text(struct auth *auth, const char *header, const struct id *to, const char *method,
		    const char *path)
{
	struct secret given = { 0 };

	_Static_assert(ID_DIGITS == 24 && AUTH_DIGEST_DIGITS == 64, "the widths below");
	*auth = (struct auth){ 0 };
	if (!header ||
	    sscanf(header, "Steady %24[0-9a-f].%24[0-9a-f].%64[0-9a-f].%64[0-9a-f]",
		   auth->from.text, auth->nonce.text, auth->digest.text, given.text) != 4)
		return false;
	auth->code = request_code(auth, to, method, path);
	return secret_is(&auth->code, given.text);
}

bool auth_covers(const struct auth *auth, const char *text)
{
	return secret_is(&auth->digest, digest_of(text).text);
}

struct secret auth_sign_answer(const struct auth *request, unsigned int status, const char *text)
{
	return code_of(alloc_printf("answer\n%s\n%u\n%s", request->code.text, status, text));
}
