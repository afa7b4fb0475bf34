import { isAbsolute, relative, resolve } from "node:path";
import type { Problem } from "../../base/problems";
import type { ConfiguredBackend } from "../../model/backend-config";

/** Only a module knows which of its settings are secrets, and it may not be loaded. */
const LIKE_A_SECRET = /secret|token|pass|key$|credential|auth/i;

/** A backend's settings with paths from the project's folder, and a variable in place of each secret that is written out. */
export function printableConfig(
  { config, baseDirectory }: ConfiguredBackend,
  project: string,
  warnings: Problem[],
): Record<string, unknown> {
  const leftOut = (what: string, env: string) => {
    const message = `${what} is not printed`;
    if (!warnings.some((warning) => warning.message === message))
      warnings.push({ code: "SecretLeftOut", message, fix: `set ${env} to it` });
    return { env };
  };
  const spell = function (this: { name?: string; principal?: string }, key: string, value: unknown) {
    if (typeof value !== "string") return value;
    if ("module" in config && LIKE_A_SECRET.test(key))
      return leftOut(`the module's ${key}`, `DNS_MODULE_${key.replace(/\W/g, "_").toUpperCase()}`);
    if (key === "module" && /^\.\.?\//.test(value) && resolve(project) !== resolve(baseDirectory))
      return `./${relative(project, resolve(baseDirectory, value))}`;
    if (key === "secret") {
      const env = `DNS_KEY_${(this.name ?? "").replace(/\.$/, "").replace(/\W/g, "_").toUpperCase()}`;
      return leftOut(`the secret of the key ${this.name}`, env);
    }
    if (key === "password") {
      const env = `DNS_PASSWORD_${(this.principal ?? "").replace(/\W/g, "_").toUpperCase()}`;
      return leftOut(`the password of ${this.principal}`, env);
    }
    if (key === "token") return leftOut("the API token", `${config.type.toUpperCase()}_API_TOKEN`);
    const isPath =
      ["file", "directory", "keytab"].includes(key) &&
      !isAbsolute(value) &&
      resolve(project) !== resolve(baseDirectory);
    return isPath ? relative(project, resolve(baseDirectory, value)) || "." : value;
  };
  return JSON.parse(JSON.stringify({ ...{ type: config.type }, ...config }, spell)) as Record<
    string,
    unknown
  >;
}
