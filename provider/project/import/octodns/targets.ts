import type { Problem } from "../../../base/problems";
import { backendSchema } from "../../../model/backend-config";
import type { Entry } from "../../entry";
import { isMap } from "../../yaml/tree";
import type { Home } from "../estate";
import { classOf } from "./sources";
import { isFalse, isTrue, optionalText } from "./yaml";

type Setting = (key: string) => Entry;

/** octoDNS's way to name an environment variable. */
const VARIABLE = /^env\/([^/]+)/;

/** For each class of provider that a backend can stand in for, that backend's settings. */
const BACKENDS = new Map<string, (setting: Setting) => object>([
  [
    "GoogleCloudProvider",
    (setting) => ({
      type: "googlecloud",
      project: optionalText(setting("project")),
      private: optionalFlag(setting("private")),
    }),
  ],
  [
    "Route53Provider",
    (setting) => ({
      type: "route53",
      profile: optionalText(setting("profile")),
      roleArn: optionalText(setting("role_arn")),
      vpc: optionalText(setting("vpc_id")) && {
        id: optionalText(setting("vpc_id")),
        region: optionalText(setting("vpc_region")),
      },
      private: optionalFlag(setting("private")),
    }),
  ],
  ["AzureProvider", azure],
  ["AzurePrivateProvider", (setting) => ({ ...azure(setting), private: true })],
  [
    "CloudflareProvider",
    (setting) => {
      // With an email, octoDNS takes the token for a global key, which dnsform reads from its usual variable.
      const token = optionalText(setting("email")) ? undefined : optionalText(setting("token"));
      const env = VARIABLE.exec(token ?? "")?.[1];
      const account = optionalText(setting("account_id"));
      return {
        type: "cloudflare",
        token: env ? { env } : token,
        account: account === "env/CLOUDFLARE_ACCOUNT_ID" ? undefined : account,
        endpoint: optionalText(setting("api_url")),
      };
    },
  ],
  [
    "Rfc2136Provider",
    (setting) => {
      const [host = "", port, name, secret = ""] = ["host", "port", "key_name", "key_secret"].map((key) =>
        optionalText(setting(key)),
      );
      const env = VARIABLE.exec(secret)?.[1];
      return {
        type: "rfc2136",
        server: port ? `${host.includes(":") ? `[${host}]` : host}:${port}` : host,
        key: name && {
          name,
          algorithm: optionalText(setting("key_algorithm")),
          secret: env ? { env } : secret,
        },
      };
    },
  ],
]);

function azure(setting: Setting): object {
  return {
    type: "azure",
    subscription: optionalText(setting("sub_id")),
    resourceGroup: optionalText(setting("resource_group")),
    endpoint: optionalText(setting("base_url")),
  };
}

/** The backend for a provider that octoDNS writes to. Its credentials are never copied. */
export function homeOf(provider: Entry): Home {
  const { key: name } = provider;
  const kind = classOf(provider);
  const used = new Set(["class"]);
  const settings = BACKENDS.get(kind)?.((key) => (used.add(key), provider.get(key)));
  const { data: config } = backendSchema.safeParse(settings);
  const warning = (message: string, fix: string): Problem[] => [
    { code: "SettingNotImported", message, fix, place: provider.place() },
  ];
  // Only a secret may come from a variable here, and a wrong account or server must not be guessed.
  if (!config || /["[:]env\//.test(JSON.stringify(config))) {
    const cause = settings
      ? `the settings of ${name} are incomplete, or in variables`
      : `no backend reaches ${name} (${kind})`;
    return {
      name,
      warnings: warning(
        `${cause}, so its zones go to zone files`,
        "change that backend when they have a new home",
      ),
    };
  }
  const unused = Object.keys(isMap(provider.value) ? provider.value : {}).filter((key) => !used.has(key));
  const message = `these settings of ${name} are not carried over: ${unused.join(", ")}`;
  return {
    name,
    backend: { config, baseDirectory: provider.directory },
    warnings: unused.length > 0 ? warning(message, "check the backend's settings and credentials") : [],
  };
}

function optionalFlag(entry: Entry): boolean | undefined {
  return isTrue(entry) || (isFalse(entry) ? false : undefined);
}
