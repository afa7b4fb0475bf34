import { ipv4, ipv6 } from "./address";
import { base64, fromBase64, fromHex, toBase64, toHex } from "./binary";
import { type Codec, type Field, invalid, MAX_RDATA_BYTES } from "./codec";
import { casedName } from "./names";
import { integerOctets, parseInteger, u8 } from "./numbers";
import { MAX_STRING_BYTES, optional, repeated } from "./strings";

const noGateway: Field = {
  parse(input) {
    if (input.take("gateway") === ".") return "";
    throw invalid("gateway type 0 takes no gateway", "write a dot in its place");
  },
  format: () => ".",
};

/** By gateway type. */
const GATEWAYS = [noGateway, ipv4, ipv6, casedName("gateway")];
const algorithm = u8("algorithm");

function gatewayOf(type: number): Field {
  const field = GATEWAYS[type];
  if (field) return field;
  throw invalid(`the gateway type ${type} is not 0, 1, 2 or 3`);
}

// One field, since the algorithm stands between the gateway and its type.
const typedGateway: Field = {
  parse(input) {
    const type = parseInteger(input.take("gateway type"), "gateway type", 0xff);
    return integerOctets(type, 1) + algorithm.parse(input) + gatewayOf(type).parse(input);
  },
  format(reader) {
    const type = reader.u8();
    return `${type} ${algorithm.format(reader)} ${gatewayOf(type).format(reader)}`;
  },
};

/** RFC 4025. */
export const IPSECKEY: Codec = {
  example: "10 1 2 192.0.2.38 <key in base64>",
  fields: [u8("precedence"), typedGateway, optional(base64("key"))],
};

const DISCOVERY_OPTIONAL = 0x80;

// One field, since the flag and the relay's type share a byte.
const typedRelay: Field = {
  parse(input) {
    const flag = parseInteger(input.take("discovery flag"), "discovery flag", 1);
    const type = parseInteger(input.take("relay type"), "relay type", GATEWAYS.length - 1);
    // Older versions of BIND print no dot for an absent relay.
    const relay = type === 0 && !input.peek() ? "" : gatewayOf(type).parse(input);
    return integerOctets(flag * DISCOVERY_OPTIONAL + type, 1) + relay;
  },
  format(reader) {
    const byte = reader.u8();
    const type = byte % DISCOVERY_OPTIONAL;
    return `${Number(byte >= DISCOVERY_OPTIONAL)} ${type} ${gatewayOf(type).format(reader)}`;
  },
};

/** RFC 8777. */
export const AMTRELAY: Codec = {
  example: "10 0 3 relay.example.com.",
  fields: [u8("precedence"), typedRelay],
};

function checkIdentity(tagBytes: number, keyBytes: number): void {
  if (tagBytes < 1 || tagBytes > MAX_STRING_BYTES || keyBytes < 1 || keyBytes > MAX_RDATA_BYTES) {
    throw invalid("the host identity tag or the key is empty or too long");
  }
}

// One field, since both lengths come first on the wire.
const hostIdentity: Field = {
  parse(input) {
    const code = algorithm.parse(input);
    const tag = fromHex(input.take("host identity tag"), "host identity tag");
    const publicKey = fromBase64(input.take("key"), "key");
    checkIdentity(tag.length, publicKey.length);
    return [integerOctets(tag.length, 1), code, integerOctets(publicKey.length, 2), tag, publicKey].join("");
  },
  format(reader) {
    const [tagBytes, code, keyBytes] = [reader.u8(), reader.u8(), reader.u16()];
    checkIdentity(tagBytes, keyBytes);
    return `${code} ${toHex(reader.octets(tagBytes))} ${toBase64(reader.octets(keyBytes))}`;
  },
};

/** RFC 8005. */
export const HIP: Codec = {
  example: "2 <tag in hexadecimal> <key in base64> rvs.example.com.",
  fields: [hostIdentity, optional(repeated(casedName("rendezvous server")))],
};
