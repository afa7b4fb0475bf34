import { z } from "zod";
import { UserError } from "../../base/problems";
import { secretSchema, text } from "./fields";

export const keySchema = z
  .union([
    z.strictObject({
      name: text.describe("The key's name, as the server knows it."),
      algorithm: text.optional().describe("From hmac-md5 to hmac-sha512; hmac-sha256 if left out."),
      secret: secretSchema,
    }),
    z.strictObject({ file: text.describe("A key file as tsig-keygen writes it.") }),
  ])
  .describe("The TSIG key that signs every request.");

const tlsSchema = z
  .strictObject({
    ca: text
      .optional()
      .describe("A PEM file of the authorities to trust; those that Node trusts if left out."),
    cert: text.optional().describe("A PEM file with the client certificate."),
    key: text.optional().describe("A PEM file with the client certificate's private key."),
    serverName: text.optional().describe("The name in the server's certificate; its host if left out."),
  })
  .describe("Talk to the server over TLS 1.3, on port 853 unless the server names another.");

const kerberosSchema = z
  .strictObject({
    principal: text
      .optional()
      .describe("Who signs, as NAME@REALM; the keytab's first or the ticket cache's if left out."),
    keytab: text.optional().describe("A keytab file with the principal's key."),
    password: secretSchema.optional().describe("The principal's password, in place of a keytab."),
    service: text.optional().describe("The server's principal; DNS/ and the server's host if left out."),
  })
  .refine(({ keytab, password }) => !keytab || !password, "keep one of keytab and password")
  .refine(({ principal, password }) => principal ?? !password, "add the principal whose password it is")
  .describe(
    "Sign through Kerberos (GSS-TSIG), in place of a key. With no keytab or password, the ticket cache is used.",
  );

export const connectionSchema = z.strictObject({
  server: text.describe("The server as host, host:port or [IPv6]:port; port 53 if left out."),
  key: keySchema.optional(),
  kerberos: kerberosSchema.optional(),
  tls: tlsSchema.optional(),
});

export const transferSchema = z.union([
  z.literal("none"),
  connectionSchema.partial().extend({
    key: z
      .union([z.literal("none"), ...keySchema.options])
      .optional()
      .describe("The TSIG key that signs transfers, or `none` where they are allowed by address."),
  }),
]);

export const rfc2136Schema = connectionSchema.extend({
  type: z.literal("rfc2136"),
  transfer: transferSchema
    .optional()
    .describe(
      "The server and key for zone transfers, where they differ from those for updates; `none` asks for no transfer.",
    ),
});

/** By the fields that name them, the text of files that came from a git revision. It stands in for the disk's. A keytab is in base64. */
export interface HeldFiles {
  readonly held?: Readonly<Partial<Record<"file" | "ca" | "cert" | "key" | "keytab", string>>>;
}

export type KeyConfig = z.infer<typeof keySchema>;
export type TlsConfig = z.infer<typeof tlsSchema> & HeldFiles;
export type KerberosConfig = z.infer<typeof kerberosSchema> & HeldFiles;
export type ConnectionConfig = z.infer<typeof connectionSchema>;
export type Rfc2136Config = z.infer<typeof rfc2136Schema>;

export function requireOneSigner({ key, kerberos }: { key?: unknown; kerberos?: unknown }): void {
  if (key === undefined || kerberos === undefined) return;
  const message = "the connection has both a key and kerberos";
  throw new UserError({ code: "ConflictingKeys", message, fix: "keep one of them" });
}
