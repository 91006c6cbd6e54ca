# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Reads and writes the cluster's keys behind its back, at the etcd of $(etcd_url 1).

coded_key() {
	printf /steady/steady/%s "$1" | base64 -w 0
}

# etcd_kv CALL KEY [MORE-JSON]
etcd_kv() {
	curl -s -m 10 -d "{\"key\": \"$(coded_key "$2")\" ${3-}}" "$(etcd_url 1)/v3/kv/$1"
}

# etcd_kv_all CALL PREFIX/
etcd_kv_all() {
	etcd_kv "$1" "$2" ", \"range_end\": \"$(coded_key "${2%/}0")\""
}

get_key() {
	etcd_kv range "$1" | jq -r '.kvs[0].value | @base64d'
}

put_key() {
	etcd_kv put "$1" ", \"value\": \"$(printf %s "$2" | base64 -w 0)\"" >/dev/null
}

# has_keys PREFIX/
has_keys() {
	etcd_kv_all range "$1" | grep -q kvs
}
