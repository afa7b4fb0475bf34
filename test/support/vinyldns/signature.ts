import { createHash, createHmac } from "node:crypto";
import { ensure } from "./refusal";

const HEADER = /^AWS4-HMAC-SHA256 *Credential=([^/]*)\/([^,]+), *SignedHeaders=([^,]+), *Signature=(\w{64})$/;
const PATH_CHARACTER = /[\w.~!$&'()*+,;=:@-]/;
const QUERY_CHARACTER = /[\w.~-]/;

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const hmac = (key, text) => createHmac("sha256", key).update(text).digest();
const encode = (text, kept) =>
  Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return kept.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");

/** The user who signed. As in Aws4Authenticator, the path is the one that akka-http renders, and not the one sent. */
export function authenticate({ method, headers }, { segments, query, body }, users) {
  const [, accessKey, scope, signed, signature] = HEADER.exec(headers.authorization ?? "") ?? [];
  const user = users.find((other) => other.accessKey === accessKey);
  ensure(user, 401, `Authentication Failed: Account with accessKey ${accessKey} specified was not found`);
  const pairs = [...query].map((pair) => pair.map((text) => encode(text, QUERY_CHARACTER)).join("\0"));
  const names = signed.split(";").filter((name) => name in headers);
  const canonical = [
    method,
    `/${segments.map((text) => encode(text, PATH_CHARACTER)).join("/")}`,
    pairs.sort().join("&").replaceAll("\0", "="),
    ...names.sort().map((name) => `${name}:${headers[name]}`),
    "",
    signed,
    sha256(body),
  ].join("\n");
  const key = scope.split("/").reduce(hmac, `AWS4${user.secretKey}`);
  const expected = hmac(
    key,
    ["AWS4-HMAC-SHA256", headers["x-amz-date"], scope, sha256(canonical)].join("\n"),
  );
  const isValid = expected.toString("hex") === signature;
  ensure(isValid, 401, "Authentication Failed: Request signature could not be validated");
  return user;
}
