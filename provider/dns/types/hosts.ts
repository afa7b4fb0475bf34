import type { Codec } from "./codec";
import { domainName } from "./names";
import { u16 } from "./numbers";

/** CNAME, NS, PTR and their kin. */
export const SINGLE_NAME: Codec = { example: "host.example.com.", fields: [domainName("target")] };

/** MX, KX and RT. */
export const PREFERRED_HOST: Codec = {
  example: "10 mail.example.com.",
  fields: [u16("preference"), domainName("host")],
};

export const SRV: Codec = {
  example: "0 5 5060 sip.example.com.",
  fields: [u16("priority"), u16("weight"), u16("port"), domainName("target")],
};

export const AFSDB: Codec = { example: "1 afs.example.com.", fields: [u16("subtype"), domainName("host")] };

export const RP: Codec = {
  example: "admin.example.com. contact.example.com.",
  fields: [domainName("mailbox"), domainName("name of the TXT record")],
};

export const MINFO: Codec = {
  example: "owner.example.com. errors.example.com.",
  fields: [domainName("responsible mailbox"), domainName("error mailbox")],
};

export const PX: Codec = {
  example: "10 example.com. prmd-example.admd-x.c-it.",
  fields: [u16("preference"), domainName("RFC 822 domain"), domainName("X.400 domain")],
};
