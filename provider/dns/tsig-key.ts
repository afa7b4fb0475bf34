import { createHmac, timingSafeEqual } from "node:crypto";
import { UserError } from "../base/problems";
import type { Secret } from "../base/secret";
import { type Name, parseName } from "./name";
import type { Signer } from "./signer";

const ALGORITHM = /^hmac-(md5|sha1|sha224|sha256|sha384|sha512)(?:\.sig-alg\.reg\.int)?\.?$/;
const BASE64 = /^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}(?:==)?|[A-Za-z0-9+/]{3}=?)?$/;

/** A shared secret. Errors never repeat what was given for the algorithm either, in case the two were swapped. */
export class TsigKey implements Signer {
  readonly algorithm: Name;
  readonly #hash: string;
  readonly #secret: Buffer;

  constructor(
    readonly name: Name,
    algorithm: string,
    secret: Secret,
  ) {
    const hash = ALGORITHM.exec(algorithm.toLowerCase())?.[1];
    if (!hash) {
      throw new UserError({
        code: "InvalidKey",
        message: `the algorithm of the key ${name} is not supported`,
        fix: "use hmac-md5, hmac-sha1, hmac-sha224, hmac-sha256, hmac-sha384 or hmac-sha512",
      });
    }
    const encoded = secret.reveal().replace(/\s/g, "");
    if (encoded === "" || !BASE64.test(encoded)) {
      throw new UserError({
        code: "InvalidKey",
        message: `the secret of the key ${name} is ${encoded === "" ? "empty" : "not base64"}`,
        fix: "give the text between the quotes after `secret` in the server's key, or a whole key file as key: { file }",
      });
    }
    this.algorithm = parseName(hash === "md5" ? "hmac-md5.sig-alg.reg.int" : `hmac-${hash}`);
    this.#hash = hash;
    this.#secret = Buffer.from(encoded, "base64");
  }

  sign(data: Buffer): Buffer {
    return createHmac(this.#hash, this.#secret).update(data).digest();
  }

  verify(data: Buffer, mac: Buffer): boolean {
    const expected = this.sign(data);
    return expected.length === mac.length && timingSafeEqual(expected, mac);
  }
}
