import { UserError } from "../../base/problems";
import { Secret } from "../../base/secret";

export interface Endpoint {
  /** Without a final slash. */
  readonly url: string;
  readonly accessKey: string;
  readonly secretKey: Secret;
}

interface Given {
  readonly endpoint?: string;
  readonly accessKey?: string;
  readonly secretKey?: string;
}

export function namesEndpoint({ endpoint }: Given, env: NodeJS.ProcessEnv): boolean {
  return Boolean(endpoint ?? env.DNSFORM_ENDPOINT);
}

/** What is not given comes from the environment. No error quotes the URL, which may hold a password. */
export function readEndpoint(given: Given, env: NodeJS.ProcessEnv): Endpoint | undefined {
  const {
    endpoint = env.DNSFORM_ENDPOINT,
    accessKey = env.DNSFORM_ACCESS_KEY?.trim(),
    secretKey = env.DNSFORM_SECRET_KEY?.trim(),
  } = given;
  if (!endpoint) return undefined;
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw new UserError({
      code: "InvalidEndpoint",
      message: "the endpoint is not an http or https URL without a user or a query",
      fix: "write it as in https://dns.example.com:9000",
    });
  }
  if (!accessKey || !secretKey || !/^[!-~]+$/.test(accessKey)) {
    throw new UserError({
      code: "MissingCredentials",
      message: `there is no usable ${secretKey ? "access" : "secret"} key for ${url.origin}`,
      fix: "set DNSFORM_ACCESS_KEY and DNSFORM_SECRET_KEY",
    });
  }
  return { url: url.origin + url.pathname.replace(/\/+$/, ""), accessKey, secretKey: new Secret(secretKey) };
}

export function notWithEndpoint(setting: string, reason: string): UserError {
  const message = `${setting} cannot be used with an endpoint, since ${reason}`;
  return new UserError({ code: "NotWithEndpoint", message, fix: "leave it out" });
}
