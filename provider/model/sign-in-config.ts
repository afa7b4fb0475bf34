import { z } from "zod";
import { isLoopback } from "../base/is-loopback";
import { secondsIn } from "../dns/duration";
import { secretSchema } from "./backend-settings/fields";

const text = z.string().min(1);
const attribute = z.string().regex(/^[a-z][a-z0-9-]*$/i, "expected an attribute's name, such as uid");

const urlWhere = (fits: (url: URL) => boolean, fix: string) =>
  z.string().refine((given) => {
    const url = URL.canParse(given) && new URL(given);
    return url && url.hostname && !url.username && !url.password && !url.search && !url.hash && fits(url);
  }, fix);
const originOf = (schemes: readonly string[], example: string) =>
  urlWhere(
    ({ protocol, pathname }) => schemes.includes(protocol) && pathname.length <= 1,
    `expected a URL without a path, such as ${example}`,
  );

export const publicUrlSchema = originOf(["https:", "http:"], "https://dns.example.com");

const ldapSchema = z
  .strictObject({
    url: originOf(["ldaps:", "ldap:"], "ldaps://ldap.example.com").describe(
      "The directory's server, as ldaps://HOST or ldap://HOST, perhaps with a port.",
    ),
    startTls: z
      .boolean()
      .optional()
      .describe("Whether ldap:// uses StartTLS. If left out it does, unless on loopback without a ca."),
    ca: text
      .optional()
      .describe("A PEM file of the authorities to trust; those that Node trusts if left out."),
    bindDn: text.optional().describe("The account that searches for users; anonymous if left out."),
    password: secretSchema.optional(),
    baseDn: text.describe("The entry below which the users are."),
    activeDirectory: z.boolean().optional().describe("Use Active Directory's filter and attributes."),
    filter: text.optional().describe("The entries that may sign in, as an LDAP filter."),
    attributes: z
      .strictObject({
        userName: attribute.optional(),
        id: attribute.optional().describe("What never changes, and is never given to anyone else."),
        email: attribute.optional(),
        firstName: attribute.optional(),
        lastName: attribute.optional(),
      })
      .optional()
      .describe("Where an entry holds each fact."),
    syncEvery: z
      .string()
      .refine((time) => time === "never" || secondsIn(time), "expected a time such as 15m, or never")
      .optional()
      .describe("How often to lock the users who have left, or never; 1h if left out."),
  })
  .refine(({ bindDn, password }) => !bindDn === !password, "give both bindDn and password, or neither")
  .refine(
    ({ url, startTls }) => startTls === undefined || /^ldap:/i.test(url),
    "leave out startTls, since ldaps:// has TLS from the start",
  )
  .refine(({ ca, startTls }) => !ca || startTls !== false, "keep one of ca and startTls: false");

const oidcSchema = z.strictObject({
  issuer: urlWhere(
    (url) => url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url)),
    "expected an https:// URL; http:// is for loopback alone",
  ).describe("The provider's issuer URL."),
  clientId: text,
  clientSecret: secretSchema.optional(),
  clientAuth: z
    .enum(["post", "basic"])
    .optional()
    .describe("How the secret is sent; post if left out and the provider offers it."),
  scopes: z.array(text).optional().describe("What to ask for besides openid; profile and email if left out."),
  userNameClaim: text
    .optional()
    .describe("A claim that users cannot choose for themselves; preferred_username if left out."),
  only: z
    .strictObject({ claim: text, values: z.array(text).min(1) })
    .optional()
    .describe("Only those may sign in whose claim has one of these values."),
});

export const signInSchema = z
  .strictObject({
    url: publicUrlSchema.optional().describe("Where browsers reach serve, for links and redirects."),
    ldap: ldapSchema.optional().describe("Sign in with a directory's password."),
    oidc: oidcSchema.optional().describe("Sign in at an OpenID Connect provider."),
  })
  .refine(({ url, oidc }) => url ?? !oidc, "add the url to which the OIDC provider sends browsers back");

export type LdapConfig = z.infer<typeof ldapSchema>;
export type OidcConfig = z.infer<typeof oidcSchema>;

export interface SignInConfig extends z.infer<typeof signInSchema> {
  readonly baseDirectory: string;
}

/** Without a final slash. */
export function publicUrlOf({ url }: { readonly url?: string } = {}): string | undefined {
  return url && new URL(url).origin;
}
