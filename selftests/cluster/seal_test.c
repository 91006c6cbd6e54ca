// SPDX-License-Identifier: GPL-2.0
// test: host
/* What a seal between nodes is good for, and that it is good for nothing else. */
#include "cluster/protocol/conf.h"
#include "cluster/protocol/seal.h"

#include <kselftest_harness.h>

FIXTURE(seal)
{
	struct id from, to;
	struct seal sent, got;
	char *header;
};

FIXTURE_SETUP(seal)
{
	conf.secret = (struct secret){ "0123456789abcdef" };
	self->from = id_new();
	self->to = id_new();
	self->sent = seal_request(&self->from, &self->to, "POST", "/v1/holds", "{}");
	self->header = seal_to_text(&self->sent);
}

FIXTURE_TEARDOWN(seal)
{
	free(self->header);
}

TEST_F(seal, a_request_is_good_only_as_it_was_made)
{
	struct seal *got = &self->got;

	EXPECT_FALSE(seal_from_text(got, self->header, &self->from, "POST", "/v1/holds"));
	EXPECT_FALSE(seal_from_text(got, self->header, &self->to, "DELETE", "/v1/holds"));
	EXPECT_FALSE(seal_from_text(got, self->header, &self->to, "POST", "/v1/yield"));
	EXPECT_FALSE(seal_from_text(got, NULL, &self->to, "POST", "/v1/holds"));
	ASSERT_TRUE(seal_from_text(got, self->header, &self->to, "POST", "/v1/holds"));
	EXPECT_TRUE(seal_covers(got, "{}"));
	EXPECT_FALSE(seal_covers(got, "[]"));

	conf.secret.text[0]++;
	EXPECT_FALSE(seal_from_text(got, self->header, &self->to, "POST", "/v1/holds"));
}

TEST_F(seal, an_answer_is_good_for_one_request)
{
	const struct seal again = seal_request(&self->from, &self->to, "POST", "/v1/holds", "{}");
	const struct secret proof = seal_answer(&self->sent, 200, "yes");

	ASSERT_TRUE(seal_from_text(&self->got, self->header, &self->to, "POST", "/v1/holds"));
	EXPECT_TRUE(secret_is(&proof, seal_answer(&self->got, 200, "yes").text));
	EXPECT_FALSE(secret_is(&proof, seal_answer(&again, 200, "yes").text));
	EXPECT_FALSE(secret_is(&proof, seal_answer(&self->sent, 404, "yes").text));
	EXPECT_FALSE(secret_is(&proof, seal_answer(&self->sent, 200, "no").text));
}

TEST_HARNESS_MAIN
