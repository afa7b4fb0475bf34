import { execFile } from "node:child_process";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { EVERY_TYPE } from "../support/every-type";
import { poll } from "../support/poll";
import { scratch } from "../support/scratch";

const RECORDS = String.raw`
Www 90061 A 192.0.2.1
@ MX 10 Www
text TXT "a b" "c\200"
big TXT ${`"${"x".repeat(250)}" `.repeat(8)}
a-very-long-name-that-goes-past-the-column CNAME Www
xn--caf-dma A 192.0.2.2
host.lab A 192.0.2.3
odd\.label\032 TXT ""
key DNSKEY 256 3 8 ${"AwEAAb".repeat(20)}
bytes TYPE65281 \# 40 ${"0123456789".repeat(8)}
bytes DHCID AAIBY2/AuCccgoJbsaxcQc9TUapptP69lOjxfNuVAA2kjEA=
bytes CERT 1 2 3 ${"AAAA".repeat(20)}
${EVERY_TYPE.map(({ name, type, values }) => `${name} ${type} ${values[0]}`).join("\n")}`;

let bind;
let home;
beforeAll(async () => {
  const open = { config: 'allow-update { key "deploy"; }; allow-transfer { any; };' };
  const many = Array.from({ length: 3000 }, (_, n) => `h${n} A 192.0.2.1`).join("\n");
  const zones = {
    "e.test": { ...open, records: RECORDS },
    "many.test": { ...open, records: many },
    "s.test": { signed: true },
    "2.0.192.in-addr.arpa": { ...open, records: "1 PTR www.e.test." },
  };
  bind = await startBind({
    zones,
    ipv6: true,
    options: 'server-id "ns-one"; version "judge"; rrset-order { order none; };',
  });
  for (const n of [1, 2])
    await bind.nsupdate("many.test", `add new${n}.many.test 60 A 192.0.2.9`, `delete h${n}.many.test`);
  await poll(
    async () =>
      (await bind.digRaw("+dnssec", "s.test", "NSEC")).includes("TYPE65534") &&
      (await bind.dig("s.test", "TYPE65534"))[0].endsWith("01"),
  );
  home = scratch({
    ".digrc": "+noall +answer\n+ttlunits\n",
    batch: "www.e.test\ne.test mx +noquestion\n-x 192.0.2.1\n",
    later: "www.e.test\n+noquestion e.test mx www.e.test\ne.test mx +short\nwww.e.test\ne.test mx +noshort\n",
    names: "www.e.test\n-t mx e.test\n",
  });
});
afterAll(() => bind.stop());

/** Leaves out what differs from run to run: the banner, IDs, cookies, signatures' times and MACs, sizes and times. */
function settled(output) {
  return output
    .replace(/^; <<>>.*/gm, "; <<>>")
    .replace(/id: \d+/g, "id:")
    .replace(/COOKIE: \w+/g, "COOKIE:")
    .replace(/^;; (WHEN|Query time|MSG SIZE|QUERY SIZE).*/gm, ";; $1")
    .replace(/, bytes \d+|in \d+ [mu]s/g, "")
    .replace(/(hmac-\S+) \d+ 300 (\d+) [^]*?\d+ (NOERROR|BAD\w+)/g, "$1 $2 $3");
}

async function compare(tool, line, order = (text) => text) {
  const { name, secret } = bind.key;
  const filled = line
    .replace("KEYFILE", bind.keyFile)
    .replace("KEY", `hmac-sha256:${name}:${secret}`)
    .replaceAll("HOME", home);
  const words = [
    ...(line.includes("@") ? [] : ["@127.0.0.1"]),
    "-p",
    String(bind.port),
    ...filled.split(" ").filter(Boolean),
  ];
  const env = {
    PATH: process.env.PATH,
    LC_ALL: "C.UTF-8",
    HOME: line.includes("+nocmd") ? home : join(home, "none"),
  };
  const theirs = await new Promise((resolve) =>
    execFile(tool, words, { env }, (error, stdout) => resolve({ status: error?.code ?? 0, stdout })),
  );
  const ours = await cli([tool, ...words], { env });
  expect({ status: ours.status, stdout: order(settled(ours.stdout)) }).toEqual({
    status: theirs.status,
    stdout: order(settled(theirs.stdout)),
  });
  expect(ours.stdout + ours.stderr).not.toContain(secret);
}

const lines = (text) => text.trim().split("\n");

test.each(
  lines(`
www.e.test
+norec
e.test mx
mx e.test
in MX e.test
e.test mx in
-t mx -c in e.test
-tmx -q e.test
-q mx
-x 192.0.2.1
-x 192.0.2 soa
-x 2001:db8::1 +noall +question
WWW.E.test.
none.e.test
elsewhere.example
x.local
a.child.e.test
a-very-long-name-that-goes-past-the-column.e.test
odd\\.label\\032.e.test txt
version.bind ch txt
e.test any
e.test type15 class1
www.e.test e.test mx text.e.test txt
+qr www.e.test e.test mx +noqr
mx e.test www.e.test a +noall +answer
www.e.test @127.0.0.1 e.test mx @::1
@::1 -6 www.e.test
-4 -b 127.0.0.2 www.e.test
-4u www.e.test
-f HOME/batch
-f HOME/batch +short
-f HOME/absent
www.e.test +nocmd
-r www.e.test +nocmd
www.e.test +short
+short www.e.test text.e.test +noshort
www.e.test +short text.e.test +noshort
+short +noshort www.e.test
+short +cmd +stats www.e.test +noshort
+noanswer +short www.e.test
+rrcomments +short s.test dnskey
e.test axfr +comments +question
+question e.test axfr
axfr www.e.test a
-f HOME/later
e.test mx www.e.test +short +identify
www.e.test +nostats +identify
www.e.test +noall +ans
www.e.test +noall +comm
www.e.test +nocomments
www.e.test +noquestion +nostats
e.test ns +noanswer
a.child.e.test +noauth +noadd
www.e.test +noall +all
www.e.test +ttlunits
www.e.test +nottl
www.e.test +nocl
www.e.test +nottlid +noclass
e.test soa +multi
e.test soa +multi +norrcomments
e.test soa +short +multi
e.test mx +unknown
e.test axfr
e.test axfr +multiline
e.test axfr +onesoa +nostats
e.test axfr +split=16
e.test axfr +nosplit
e.test axfr +nosplit +multi
e.test axfr +unknownformat
e.test axfr +nocrypto +rrcomments
e.test axfr +short
many.test axfr
many.test axfr -k KEYFILE
many.test ixfr=1
many.test -t ixfr=2
many.test ixfr=3
many.test ixfr=0 +noall +stats
many.test ixfr=3 +notcp
s.test axfr
s.test axfr -k KEYFILE +multi
nowhere.test axfr
s.test dnskey +dnssec +multi
s.test dnskey +do +nocrypto +rrcomments
s.test dnskey +short +rrcomments
none.s.test +dnssec
e.test soa -k KEYFILE
e.test soa -y KEY
e.test soa -y hmac-sha256:deploy:bm90IHRoZSBzZWNyZXQgYXQgYWxs
e.test soa -y stranger:bm90IHRoZSBzZWNyZXQgYXQgYWxs
www.e.test +tcp
www.e.test +vc +keepopen e.test mx +tcp
big.e.test txt
big.e.test txt +ignore
big.e.test txt +bufsize=4096 +short
big.e.test txt +noedns +qr
www.e.test +qr +aaflag +noadflag +cd +norecurse +raflag +zflag
www.e.test +qr +tcflag +noall +comments
www.e.test +qr +opcode=status
+header-only +qr
www.e.test +noedns
www.e.test +edns=1
www.e.test +edns=1 +noednsneg
www.e.test +qr +bufsize=512 +dnssec +ednsflags=0x40 +coflag
www.e.test +qr +nsid
www.e.test +qr +subnet=192.0.2.77/20
www.e.test +qr +subnet=2001:db8::/33
www.e.test +qr +subnet=0
e.test soa +qr +expire
www.e.test +qr +nocookie
www.e.test +cookie=0123456789abcdef
www.e.test +qr +ednsopt=100:6162 +ednsopt=nsid
www.e.test +tcp +keepalive +padding=64
www +domain=e.test
host.lab +domain=e.test +ndots=2
host.lab +domain=e.test +showsearch
www.e.test +domain=e.test +ndots=3 +showsearch
none +domain=e.test +showsearch
www +domain=e.test +nosearch
café.e.test +idnin +noidnout
xn--caf-dma.e.test +idnout +short +noall +answer
café.e.test +idnin +idnout +noall +answer
café.e.test
www.e.test +time=1 +tries=1 +retry=0 +nofail
-p 1 www.e.test +tries=2
-p 1 www.e.test +short +retry=0
-p 1 www.e.test +tcp +tries=1
www.e.test +bogus
www.e.test -z
a..b
`),
)("dig %s", (line) => compare("dig", line));

test("-u holds for the name before it", async () => {
  const { stdout } = await cli(["dig", "@127.0.0.1", "-p", String(bind.port), "e.test", "-u", "www.e.test"]);
  expect(stdout.match(/[mu]sec/g)).toEqual(["usec", "msec"]);
});

// Answers come in any order.
const sorted = (text) => text.split("\n").sort();

test.each(
  lines(`
www.e.test
www.e.test -t mx e.test text.e.test
-t mx e.test www.e.test
+short www.e.test -x 192.0.2.1
+short +noshort www.e.test
+vc www.e.test none.e.test
+noall +answer +nottlunits -f HOME/names
+multiline -t soa e.test
+nocl +nottlid +noquestion www.e.test
+dnssec +nsid +norecurse -t dnskey s.test
+subnet=192.0.2.0/24 +cookie www.e.test
+nocomments +unknownformat -t mx e.test
-t txt big.e.test
-p 1 +tries=1 www.e.test
`),
)("mdig %s", (line) => compare("mdig", line, sorted));

// Their wording differs, and BIND's goes to standard output.
test.each([
  ["dig", "www.e.test +time=x"],
  ["dig", "www.e.test +bufsize=99999"],
  ["dig", "www.e.test -p x"],
  ["mdig", "+time=x www.e.test"],
  ["mdig", "a..b"],
])("%s %s fails with the same status", (tool, line) => compare(tool, line, () => ""));
