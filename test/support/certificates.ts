import { execFileSync } from "node:child_process";
import { join } from "node:path";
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
