import { Sha256 } from "@smithy/core/checksum";
import { SignatureV4 } from "@smithy/signature-v4";
import type { Endpoint } from "./endpoint";

/** The headers of a request, signed as VinylDNS checks them: with the path encoded once. */
export async function signedHeaders(
  { accessKey, secretKey }: Endpoint,
  method: string,
  { protocol, host, hostname, pathname, searchParams }: URL,
  body?: string,
): Promise<Record<string, string>> {
  const signer = new SignatureV4({
    credentials: { accessKeyId: accessKey, secretAccessKey: secretKey.reveal() },
    region: "us-east-1",
    service: "VinylDNS",
    sha256: Sha256,
    uriEscapePath: false,
    applyChecksum: false,
  });
  const headers = { host, ...(body && { "content-type": "application/json" }) };
  const query = Object.fromEntries(searchParams);
  return (await signer.sign({ method, protocol, hostname, path: pathname, query, headers, body })).headers;
}
