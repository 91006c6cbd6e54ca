#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# test: host
# shellcheck disable=SC2317 # functions are called by name
# cluster.conf, the cluster's secret, and TLS.
. "$SELFTESTS/cluster/lib.sh"

# certify NAME [SIGNER]: NAME.key and NAME.pem, for $HOST; with no signer, an authority.
certify() {
	certtool --generate-privkey --key-type ecdsa --outfile "$1.key" 2>/dev/null
	chmod 644 "$1.key"
	printf '%s\n' "cn = $1" 'expiration_days = 2' 'signing_key' >template
	if [ $# = 1 ]; then
		printf '%s\n' ca cert_signing_key >>template
		certtool -s --load-privkey "$1.key" --template template --outfile "$1.pem"
	else
		printf '%s\n' tls_www_server tls_www_client "ip_address = $HOST" >>template
		certtool -c --load-privkey "$1.key" --template template --outfile "$1.pem" \
			--load-ca-certificate "$2.pem" --load-ca-privkey "$2.key"
	fi >/dev/null 2>&1
}

# with LINE...: shows the cluster by a file that has these lines after the usual ones.
with() {
	printf '%s\n' "$(cat plain.conf)" "$@" >other.conf
	steadyctl cluster -C other.conf
}

make_clip a.mp4 3
start_etcd 1 'round = 500ms'
cp cluster.conf plain.conf
start_node 1 --root .
start_node 2
import a.mp4 striped.mp4

printf '\357\273\277# ours\r\n[cluster]\r\n\r\n  ETCD = "%s/"  # one\r\nSecret_File: secret\r\n' "$(etcd_url 1)" >typed.conf
iconv -f UTF-8 -t UTF-16 <plain.conf >wide.conf
check_equal "a typed file reads the same" 2 "$(steadyctl cluster -C typed.conf -J | jq '.nodes | length')"
check_exit "UTF-16 is refused" 2 'wide.conf: line 1: it is not UTF-8' steadyctl cluster -C wide.conf
check_match "another name is another cluster" 'No node is up' "$(with 'name = other')"
while IFS='|' read -r line status pattern; do
	check_exit "'$line' is refused" "$status" "$pattern" with "$line"
done <<END
colour = red|2|other.conf: line 4: 'colour' is no setting
etcd = host:2379|2|not a URL like
round = 2|2|other.conf: line 4:
lease = 1s|2|from 2s to 5min
name = a/b|2|letters, digits
version = 2|2|later release
tls-key = secret|2|without the other
tls-ca = none.pem|1|cannot read ./none.pem
what|2|other.conf: line 4: this is not 'key = value'
END
check_exit "a missing file is named" 1 'none.conf' steadyctl cluster -C none.conf
check_exit "an open address needs a name" 2 'add --advertise' "$SERVE" -C cluster.conf -l 0.0.0.0:0 --node x

check_match "the secret is not served" '^404' "$(ask 1 secret)"
cp secret renewed && chmod 644 renewed && mv renewed secret
check_match "nor once its file is replaced" '^404' "$(ask 1 secret)"
check_match "nor are the settings, whose URLs can have passwords" '^404' "$(ask 1 cluster.conf)"
check_match "a striped title is not served to a foreign name" '^421' "$(ask 1 striped.mp4 -H 'Host: rebind.example')"
depot=$(jq -r .id depot1/steady-depot.json)
file=$(basename depot1/*.head)
for method in GET DELETE PUT; do
	check_equal "$method of a node's file needs the secret" 401 \
		"$(curl -s -m 20 -o /dev/null -w '%{http_code}' -X $method "http://$HOST:8181/v1/depots/$depot/$file")"
done
echo 0123456789abcdefghij >wrong
chmod 600 wrong
sed 's/= secret/= wrong/' plain.conf >wrong.conf
check_exit "steadyctl with another secret gets nothing" 1 'has another secret' steadyctl export -C wrong.conf striped.mp4 out
CONF=wrong.conf launch_node 3
check "a node with another admits nothing" await 30 grep -q 'admitting no striped title: node n. has another secret' n3.log
stop_node 3
sed 's/500ms/1s/' plain.conf >slow.conf
CONF=slow.conf launch_node 3
check "nor does one with another round" await 30 grep -q 'has a round of 500ms, and all must' n3.log
stop_node 3
launch_node 3 --node n1
check "or with a name that is taken" await 30 grep -q 'the name n1 is taken' n3.log
stop_node 3

# A server that answers for a node without having the secret, where that node was.
signal KILL n2
launch impostor "$SERVE" --root root --listen "$HOST:8182"
must await 20 grep -q serving impostor.log
check_exit "an answer without the secret is not believed" 1 'does not show that it has|on no node that is up' \
	steadyctl export -C cluster.conf striped.mp4 out
end_all

certify ca
certify node ca
certify other
rm -rf etcd1 depot?
etcd_url() {
	echo "https://$HOST:2379$1"
}
export ETCD_CERT_FILE=node.pem ETCD_KEY_FILE=node.key ETCD_TRUSTED_CA_FILE=ca.pem ETCD_CLIENT_CERT_AUTH=true
start_etcd 1 'round = 500ms' 'tls-ca = ca.pem' 'tls-certificate = node.pem' 'tls-key = node.key' \
	'etcd-ca = ca.pem' 'etcd-certificate = node.pem' 'etcd-key = node.key'
for node in 1 2; do start_node $node --root .; done
cat node.pem node.key >bundle
cp node.key renewed && mv renewed node.key
for file in node.key bundle; do
	check_match "a node's key is not served in $file" '^404' "$(ask 1 $file)"
done
check_match "its certificate is" '^200' "$(ask 1 node.pem)"
check_equal "with a certificate nodes speak TLS" "https://$HOST:8181" "$(cluster '.nodes[0].peer_url')"
import a.mp4 a.mp4
play 2 a.mp4 got
check_played "and a title plays over it" got a.mp4
cp cluster.conf plain.conf
check_exit "a node's certificate is checked" 0 'node n. does not answer: SSL peer certificate' with 'tls-ca = other.pem'
check_exit "and etcd's" 1 'etcd at .*SSL peer certificate' with 'etcd-ca = other.pem'
echo 'tls-key = other.key' >>plain.conf
check_exit "a key that is another's is refused" 2 'not a certificate and its key' "$SERVE" -C plain.conf -l "$HOST:0" --node x
finish
