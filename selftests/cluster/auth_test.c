// SPDX-License-Identifier: GPL-2.0
// test: host
/* What a signature between nodes is good for, and that it is good for nothing else. */
#include "cluster/protocol/calls.h"
#include "cluster/protocol/conf.h"

#include <kselftest_harness.h>

FIXTURE(auth)
{
	struct id from, to;
	struct auth sent, got;
	char *header;
};

FIXTURE_SETUP(auth)
{
	conf.secret = (struct secret){ "0123456789abcdef" };
	self->from = id_new();
	self->to = id_new();
	self->sent = auth_sign_request(&self->from, &self->to, "POST", "/v1/holds", "{}");
	self->header = auth_to_text(&self->sent);
}

FIXTURE_TEARDOWN(auth)
{
	free(self->header);
}

TEST_F(auth, a_request_is_good_only_as_it_was_made)
{
	struct auth *got = &self->got;

	EXPECT_FALSE(auth_from_text(got, self->header, &self->from, "POST", "/v1/holds"));
	EXPECT_FALSE(auth_from_text(got, self->header, &self->to, "DELETE", "/v1/holds"));
	EXPECT_FALSE(auth_from_text(got, self->header, &self->to, "POST", "/v1/yield"));
	EXPECT_FALSE(auth_from_text(got, NULL, &self->to, "POST", "/v1/holds"));
	ASSERT_TRUE(auth_from_text(got, self->header, &self->to, "POST", "/v1/holds"));
	EXPECT_TRUE(auth_covers(got, "{}"));
	EXPECT_FALSE(auth_covers(got, "[]"));

	conf.secret.text[0]++;
	EXPECT_FALSE(auth_from_text(got, self->header, &self->to, "POST", "/v1/holds"));
}

TEST_F(auth, an_answer_is_good_for_one_request)
{
	const struct auth again =
		auth_sign_request(&self->from, &self->to, "POST", "/v1/holds", "{}");
	const struct secret proof = auth_sign_answer(&self->sent, 200, "yes");

	ASSERT_TRUE(auth_from_text(&self->got, self->header, &self->to, "POST", "/v1/holds"));
	EXPECT_TRUE(secret_is(&proof, auth_sign_answer(&self->got, 200, "yes").text));
	EXPECT_FALSE(secret_is(&proof, auth_sign_answer(&again, 200, "yes").text));
	EXPECT_FALSE(secret_is(&proof, auth_sign_answer(&self->sent, 404, "yes").text));
	EXPECT_FALSE(secret_is(&proof, auth_sign_answer(&self->sent, 200, "no").text));
}

TEST_HARNESS_MAIN
