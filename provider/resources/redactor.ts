import { SecretTexts } from "../base/secret-texts";
import { isContainer } from "./values";

/** Keeps the program's secrets out of messages that quote its values. */
export class Redactor {
  readonly #secrets = new SecretTexts();

  /** Hides every text in `value`. */
  hide(value: unknown): void {
    if (isContainer(value)) for (const item of Object.values(value)) this.hide(item);
    else if (typeof value === "string") this.#secrets.add(value);
  }

  /** Hides only the secret keys, passwords and tokens in `value`, so that errors can still name servers and keys. */
  hideKeys(value: unknown): void {
    if (!isContainer(value)) return;
    for (const text of [value.secret, value.secretKey, value.password, value.token])
      if (typeof text === "string") this.hide(text);
    for (const item of Object.values(value)) this.hideKeys(item);
  }

  redact(message: string): string {
    return this.#secrets.redact(message);
  }
}
