import { execFileSync } from "node:child_process";
import { delimiter } from "node:path";
import { Attribute, Change, Client } from "ldapts";
import { commandFolders } from "../../tools/debian";
import { makeAuthority } from "./certificates";
import { poll } from "./poll";
import { freePort, LOOPBACK } from "./ports";
import { scratch } from "./scratch";
import { supervise } from "./supervisor";

const SUPERVISOR = `
  exec 3<&0
  slapd -f slapd.conf -h "$1" -d stats >&2 & server=$!
  (read -r _ <&3; kill -KILL $server) >/dev/null 2>&1 & watcher=$!
  wait $server
  kill $watcher 2>/dev/null`;

const SUFFIX = "dc=example,dc=test";
const [ADMIN, READER] = [`cn=admin,${SUFFIX}`, `cn=reader,${SUFFIX}`];

/**
 * OpenLDAP on loopback, by ldap:// and ldaps://. Like Active Directory, it takes a bind with an empty password as an
 * anonymous one. Only the reader may search, and gets up to 120 entries.
 */
export async function startSlapd() {
  const [port, securePort, authority] = [await freePort(), await freePort(), makeAuthority("directory")];
  const { cert, key } = authority.issue("ldap", `IP:${LOOPBACK}`);
  const cwd = scratch({
    "data/.keep": "",
    "slapd.conf": [
      ...["core", "cosine", "inetorgperson"].map((name) => `include /etc/ldap/schema/${name}.schema`),
      ...["modulepath /usr/lib/ldap", "moduleload back_mdb", "allow bind_anon_dn", "sizelimit 120"],
      ...[`TLSCertificateFile ${cert}`, `TLSCertificateKeyFile ${key}`],
      ...[
        "database mdb",
        "directory data",
        "dbnosync",
        `suffix ${SUFFIX}`,
        `rootdn ${ADMIN}`,
        "rootpw admin",
      ],
      `access to attrs=employeeNumber by dn.exact=${READER} =r`,
      `access to * by dn.exact=${READER} read by * auth\n`,
    ].join("\n"),
  });
  const env = { PATH: commandFolders().join(delimiter) };
  const input = [
    `dn: ${SUFFIX}\nobjectClass: domain\ndc: example`,
    `dn: ${READER}\nobjectClass: person\ncn: reader\nsn: reader\nuserPassword: reader-secret\n`,
  ].join("\n\n");
  execFileSync("slapadd", ["-f", "slapd.conf"], { cwd, env, input, stdio: "pipe" });
  const [url, secureUrl] = [`ldap://${LOOPBACK}:${port}`, `ldaps://${LOOPBACK}:${securePort}`];
  const { child, log, kill } = supervise(SUPERVISOR, [`${url} ${secureUrl}`], { cwd, env });
  await poll(() => log().includes("slapd starting") || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`slapd did not start:\n${log()}`);
  const admin = new Client({ url });
  await poll(() => admin.bind(ADMIN, "admin"));

  let units = 0;
  return {
    port,
    secureUrl,
    ca: authority.ca,
    log,
    /** A new, empty organizational unit, with the `signIn.ldap` for it. A password is its user's name and `-secret`. */
    async newUnit() {
      const baseDn = `ou=unit${++units},${SUFFIX}`;
      await admin.add(baseDn, { objectClass: "organizationalUnit" });
      const dnOf = (name: string) => `cn=${Buffer.from(name).toString("hex")},${baseDn}`;
      return {
        settings: { url, bindDn: READER, password: "reader-secret", baseDn },
        add: (name: string, more = {}) =>
          admin.add(dnOf(name), {
            objectClass: "inetOrgPerson",
            uid: name,
            sn: "Example",
            userPassword: `${name}-secret`,
            ...more,
          }),
        set: (name: string, type: string, value: string) =>
          admin.modify(
            dnOf(name),
            new Change({ operation: "replace", modification: new Attribute({ type, values: [value] }) }),
          ),
        remove: (name: string) => admin.del(dnOf(name)),
      };
    },
    stop: () => admin.unbind().then(kill),
  };
}
