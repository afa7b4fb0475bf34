import { isContainer } from "./values";

/** Hiding anything shorter would garble every message and protect nothing. */
const MIN_SECRET_LENGTH = 3;

/** Keeps the program's secrets out of messages that quote its values. */
export class Redactor {
  readonly #secrets = new Set<string>();

  /** Hides every text in `value`. */
  hide(value: unknown): void {
    if (isContainer(value)) for (const item of Object.values(value)) this.hide(item);
    else if (typeof value === "string" && value.length >= MIN_SECRET_LENGTH) this.#secrets.add(value);
  }

  /** Hides only the secret keys, passwords and tokens in `value`, so that errors can still name servers and keys. */
  hideKeys(value: unknown): void {
    if (!isContainer(value)) return;
    for (const text of [value.secret, value.secretKey, value.password, value.token])
      if (typeof text === "string") this.hide(text);
    for (const item of Object.values(value)) this.hideKeys(item);
  }

  redact(message: string): string {
    return [...this.#secrets]
      .sort((a, b) => b.length - a.length)
      .reduce((text, secret) => text.replaceAll(secret, "[secret]"), message);
  }
}
