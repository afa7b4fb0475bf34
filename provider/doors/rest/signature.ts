import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import { unescape } from "node:querystring";
import { escapeUri, escapeUriPath } from "@smithy/core/protocols";
import type { Secret } from "../../base/secret";
import { Refusal } from "../../server/refusal";
import { renderSegment } from "../../vinyldns/path-segment";

/** The scope is a date, a region and a service, which vinyldns-js leaves empty. */
const AUTHORIZATION =
  /^AWS4-HMAC-SHA256 Credential=([\w.@+=-]+)\/(\d{8}\/[^/\s,]+\/[^/\s,]*\/aws4_request), ?SignedHeaders=([a-z0-9_;-]+), ?Signature=([0-9a-f]{64})$/;

export interface SignedRequest {
  readonly method: string;
  /** The path and query, as they were sent. */
  readonly url: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Buffer;
}

export interface Signature {
  readonly accessKey: string;
  /** Throws unless this secret made it, within `windowSeconds` of now. */
  verify(secret: Secret, windowSeconds: number): void;
}

/** Reads AWS Signature Version 4, as VinylDNS's clients make it. */
export function readSignature(request: SignedRequest): Signature {
  const header = (name: string) =>
    Object.hasOwn(request.headers, name) ? [request.headers[name] ?? []].flat().join(",") : "";
  if (!header("authorization")) throw failed("Authorization header not found");
  const [, accessKey, scope = "", signedHeaders = "", signature = ""] =
    AUTHORIZATION.exec(header("authorization")) ?? [];
  if (!accessKey) throw failed("Authorization header could not be parsed");

  const verify = (secret: Secret, windowSeconds: number) => {
    const names = signedHeaders.split(";");
    const dateHeader = header("x-amz-date") ? "x-amz-date" : "date";
    if (!names.includes("host") || !names.includes(dateHeader))
      throw failed("The host and the date must be among the signed headers");
    const time = Date.parse(
      header(dateHeader).replace(/^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\dZ)$/, "$1-$2-$3:$4:$5"),
    );
    if (!(Math.abs(time - Date.now()) <= windowSeconds * 1000))
      throw failed(`The request's date is not within ${windowSeconds} seconds of the server's clock`);

    const key = scope
      .split("/")
      .reduce<Buffer>((derived, part) => hmac(derived, part), Buffer.from(`AWS4${secret.reveal()}`));
    const [, path = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(request.url) ?? [];
    const payload = sha256(request.body);
    const matches = (signedPath: string, signedAt: number) => {
      const stamp = new Date(signedAt).toISOString().replace(/[-:]|\.\d+/g, "");
      const valueOf = (name: string) =>
        name === "x-amz-date" ? stamp : header(name).trim().replace(/ +/g, " ");
      const lines = names.map((name) => `${name}:${valueOf(name)}\n`).join("");
      const canonical = [
        request.method,
        signedPath,
        canonicalQuery(query),
        lines,
        signedHeaders,
        payload,
      ].join("\n");
      const expected = hmac(key, ["AWS4-HMAC-SHA256", stamp, scope, sha256(canonical)].join("\n"));
      return scope.startsWith(stamp.slice(0, 8)) && timingSafeEqual(expected, Buffer.from(signature, "hex"));
    };
    // Signers encode the path twice, once or as VinylDNS does. The Python client may sign a second after its date.
    const segments = path.split("/").map((part) => unescape(part));
    const paths = new Set([
      escapeUriPath(path),
      segments.map(escapeUri).join("/"),
      segments.map(renderSegment).join("/"),
    ]);
    if (
      ![time, time + 1000].some((signedAt) => [...paths].some((signedPath) => matches(signedPath, signedAt)))
    ) {
      throw failed("Request signature could not be validated");
    }
  };
  return { accessKey, verify };
}

export function failed(cause: string): Refusal {
  return new Refusal("unauthenticated", `Authentication Failed: ${cause}`);
}

function canonicalQuery(query: string): string {
  const pairs = [...new URLSearchParams(query)].map(
    ([key, value]) => `${escapeUri(key)}\0${escapeUri(value)}`,
  );
  return pairs.sort().join("&").replaceAll("\0", "=");
}

function hmac(key: Buffer, text: string): Buffer {
  return createHmac("sha256", key).update(text).digest();
}

function sha256(data: Buffer | string): string {
  return createHash("sha256").update(data).digest("hex");
}
