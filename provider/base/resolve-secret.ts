import { resolve } from "node:path";
import { UserError } from "./problems";
import { Secret } from "./secret";
import { readTextFile } from "./text-file";

/** What a TSIG secret looks like, in case one was given in place of a variable's name, a path or a key's name. */
const LIKE_A_SECRET = /^[A-Za-z0-9+/]{20,}={1,2}\s*$|\bsecret\s+"/;

interface SecretFile {
  readonly file: string;
  /** Its text in a git revision, which stands in for the disk's. */
  readonly held?: { readonly file?: string };
}

export function resolveSecret(config: string | { env: string } | SecretFile, baseDirectory: string): Secret {
  if (typeof config === "string") return new Secret(config);
  if ("file" in config) return new Secret(textOf(config, baseDirectory).trim());
  const value = process.env[config.env];
  if (typeof value === "string" && value !== "") return new Secret(value);
  throw new UserError({
    code: "MissingSecret",
    message: `the environment variable ${notASecret(config.env, "env")} is ${value === "" ? "empty" : "not set"}`,
    fix: "set it to the secret",
  });
}

export function textOf({ file, held }: SecretFile, baseDirectory: string): string {
  return held?.file ?? readTextFile(pathOf(file, baseDirectory));
}

export function pathOf(file: string, baseDirectory: string): string {
  return resolve(baseDirectory, notASecret(file, "file"));
}

export function notASecret(text: string, field: string): string {
  if (!LIKE_A_SECRET.test(text)) return text;
  throw new UserError({
    code: "InvalidKey",
    message: `the key's ${field} seems to hold the secret itself`,
    fix: "write the key as { name: NAME, secret: SECRET }, where the secret may be { env: VARIABLE } or { file: PATH }",
  });
}
