/** Hiding anything shorter would garble every message and protect nothing. */
const MIN_LENGTH = 3;

/** Texts that no message may show. */
export class SecretTexts {
  readonly #texts = new Set<string>();

  get size(): number {
    return this.#texts.size;
  }

  /** Tells whether the text is new, and long enough to hide. */
  add(text: string): boolean {
    return text.length >= MIN_LENGTH && this.#texts.size < this.#texts.add(text).size;
  }

  redact(message: string): string {
    const longestFirst = [...this.#texts].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((rest, text) => rest.replaceAll(text, "[secret]"), message);
  }
}
