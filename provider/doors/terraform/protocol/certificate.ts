import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

const TAG = {
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  oid: 0x06,
  text: 0x0c,
  utcTime: 0x17,
  generalizedTime: 0x18,
  sequence: 0x30,
  set: 0x31,
  dnsName: 0x82,
  version: 0xa0,
  extensions: 0xa3,
};
const OID = { commonName: "550403", subjectAltName: "551d11", ecdsaWithSha256: "2a8648ce3d040302" };

/** The name that Terraform looks for. */
const HOST = Buffer.from("localhost");

/**
 * A self-signed certificate (RFC 5280) for this process alone, which Terraform trusts because the handshake names it.
 * A library for this takes longer to load than the whole provider.
 */
export function makeCertificate(): { certificate: X509Certificate; key: string } {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const algorithm = sequence(oid(OID.ecdsaWithSha256));
  const name = sequence(der(TAG.set, sequence(oid(OID.commonName), der(TAG.text, HOST))));
  // The key ends with the process, so no clock need matter.
  const validity = sequence(
    der(TAG.utcTime, Buffer.from("700101000000Z")),
    der(TAG.generalizedTime, Buffer.from("99991231235959Z")),
  );
  const altName = sequence(oid(OID.subjectAltName), der(TAG.octets, sequence(der(TAG.dnsName, HOST))));
  const body = sequence(
    der(TAG.version, der(TAG.integer, Buffer.of(2))),
    der(TAG.integer, Buffer.of(1)),
    algorithm,
    name,
    validity,
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(TAG.extensions, sequence(altName)),
  );
  const signature = der(TAG.bits, Buffer.of(0), sign("sha256", body, privateKey));
  return {
    certificate: new X509Certificate(sequence(body, algorithm, signature)),
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
  };
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const size = content.length;
  const long = size < 0x100 ? [0x81, size] : [0x82, size >> 8, size & 0xff];
  return Buffer.concat([Buffer.of(tag, ...(size < 0x80 ? [size] : long)), content]);
}

function sequence(...parts: Buffer[]): Buffer {
  return der(TAG.sequence, ...parts);
}

function oid(hex: string): Buffer {
  return der(TAG.oid, Buffer.from(hex, "hex"));
}
