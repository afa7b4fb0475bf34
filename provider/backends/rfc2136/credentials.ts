import { statSync } from "node:fs";
import { resolve } from "node:path";
import { problemsOf, UserError } from "../../base/problems";
import { notASecret, pathOf, resolveSecret, textOf } from "../../base/resolve-secret";
import { Secret } from "../../base/secret";
import { readFileBytes } from "../../base/text-file";
import { type Identity, isKeytab, type Keytab } from "../../dns/kerberos/identity";
import { type Name, parseName } from "../../dns/name";
import { TsigKey } from "../../dns/tsig-key";
import type { HeldFiles, KerberosConfig, KeyConfig } from "../../model/backend-settings/rfc2136";

const DEFAULT_ALGORITHM = "hmac-sha256";
const KEY_FILE_TOKEN = /#.*|\/\/.*|\/\*[^]*?(?:\*\/|$)|"([^"]*)"|([{};]|[^\s{};"]+)/g;
const KEYTAB_IN_BASE64 = /^BQ[EI]AA[A-Za-z0-9+/=\s]{40,}$/;

export function resolveKey(config: KeyConfig, baseDirectory: string): TsigKey {
  if ("file" in config)
    return parseKeyFile(textOf(config, baseDirectory), pathOf(config.file, baseDirectory));
  const secret = resolveSecret(config.secret, baseDirectory);
  return new TsigKey(keyNameOf(config, baseDirectory), config.algorithm ?? DEFAULT_ALGORITHM, secret);
}

/** Needs no secret to be set, unless the name is in a key file. */
export function keyNameOf(config: KeyConfig, baseDirectory: string): Name {
  if ("file" in config) return resolveKey(config, baseDirectory).name;
  return parseName(notASecret(config.name, "name"));
}

/** `host` is the server's. A service without a realm is in the principal's. */
export function resolveKerberos(config: KerberosConfig, host: string, baseDirectory: string): Identity {
  const { principal, keytab, password, service = `DNS/${host.replace(/\.$/, "")}` } = config;
  const realm = service.includes("@") ? "" : (/@[^@]+$/.exec(principal ?? "")?.[0] ?? "");
  return {
    principal,
    service: service + realm,
    password: password === undefined ? undefined : resolveSecret(password, baseDirectory),
    keytab: keytab === undefined ? undefined : readKeytab(keytab, config, baseDirectory),
  };
}

function readKeytab(path: string, { held }: HeldFiles, baseDirectory: string): Keytab {
  if (held?.keytab) return { bytes: Buffer.from(held.keytab, "base64") };
  const invalid = (message: string, fix: string, file?: string) =>
    new UserError({ code: "InvalidKeytab", message, fix, ...(file && { place: { file } }) });
  if (KEYTAB_IN_BASE64.test(path))
    throw invalid("kerberos.keytab holds a keytab, not a path", "decode it into a file, and give the path");
  const file = resolve(baseDirectory, path);
  const bytes = readFileBytes(file);
  if (!isKeytab(bytes))
    throw invalid(
      "this is not a keytab",
      "give the binary file that ktpass, ktutil or samba-tool wrote",
      file,
    );
  return { bytes, path: statSync(file).isFile() ? file : undefined };
}

/** Reads `key "name" { algorithm ...; secret "..."; };`. Errors quote nothing from the file. */
function parseKeyFile(text: string, file: string): TsigKey {
  const tokens = [...text.matchAll(KEY_FILE_TOKEN)].flatMap(([, quoted, bare]) => quoted ?? bare ?? []);
  const starts = tokens.flatMap((token, index) =>
    token === "key" && tokens[index + 2] === "{" ? index : [],
  );
  const [start = 0] = starts;
  const body = tokens.slice(start + 3, tokens.indexOf("}", start));
  const field = (name: string) => (body.includes(name) ? body[body.indexOf(name) + 1] : undefined);
  const [name, algorithm, secret] = [tokens[start + 1], field("algorithm"), field("secret")];
  if (starts.length !== 1 || !name || !algorithm || secret === undefined) {
    throw new UserError({
      code: "InvalidKeyFile",
      message:
        starts.length > 1 ? `the file holds ${starts.length} keys` : "this is not a whole TSIG key file",
      fix: "give a file with one key as tsig-keygen writes it; a bare secret goes in key: { name, secret: { file } }",
      place: { file },
    });
  }
  try {
    return new TsigKey(parseName(notASecret(name, "name")), algorithm, new Secret(secret));
  } catch (error) {
    throw new UserError(problemsOf(error, { file }));
  }
}
