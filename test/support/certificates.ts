import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import tls from "node:tls";
import { scratch } from "./scratch";

/** A fresh authority, made with openssl. All values are paths of PEM files. */
export function makeAuthority(name: string) {
  const folder = scratch();
  const make = (subject: string, ...args: string[]) => {
    const [cert, key] = [join(folder, `${subject}.pem`), join(folder, `${subject}.key`)];
    const fixed = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
    execFileSync("openssl", [...fixed, "-subj", `/CN=${subject}`, "-out", cert, "-keyout", key, ...args], {
      stdio: "pipe",
    });
    return { cert, key };
  };
  const root = make(name);
  const signed = ["-CA", root.cert, "-CAkey", root.key, "-addext", "basicConstraints=CA:FALSE"];
  return {
    ca: root.cert,
    issue: (subject: string, names = `DNS:${subject}`) =>
      make(subject, ...signed, "-addext", `subjectAltName=${names}`),
  };
}

/** Stands in for NODE_EXTRA_CA_CERTS, which Node reads only when it starts. `ports` sends some elsewhere. */
export function trust(ca: string, ports: Record<number, number> = {}) {
  const { connect } = tls;
  return jest
    .spyOn(tls, "connect")
    .mockImplementation((options, ...rest) =>
      connect({ ...options, port: ports[options.port] ?? options.port, ca: readFileSync(ca) }, ...rest),
    );
}

export const pemOf = ({ cert, key }) => ({ cert: readFileSync(cert), key: readFileSync(key) });
