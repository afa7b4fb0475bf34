import { Refusal } from "../../server/refusal";

/** A request's query parameters. */
export class Query {
  readonly #parameters: URLSearchParams;

  constructor(url: string) {
    this.#parameters = new URLSearchParams(url.split("?").slice(1).join("?"));
  }

  text(name: string): string | undefined {
    return this.#parameters.get(name) ?? undefined;
  }

  flag(name: string, fallback = false): boolean {
    const text = this.text(name)?.toLowerCase() ?? String(fallback);
    if (text === "true" || text === "false") return text === "true";
    throw badParameter(name, "must be true or false");
  }

  integer(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined || /^-?\d{1,10}$/.test(text)) return text === undefined ? undefined : Number(text);
    throw badParameter(name, "must be a whole number");
  }

  maxItems(most = 100): number {
    const count = this.integer("maxItems") ?? 100;
    if (count > 0 && count <= most) return count;
    throw new Refusal(
      "invalid",
      `maxItems was ${count}, maxItems must be between 0 exclusive and ${most} inclusive`,
    );
  }

  logPaging(most?: number): { startFrom?: number; maxItems: number } {
    return { startFrom: this.integer("startFrom"), maxItems: this.maxItems(most) };
  }
}

export function badParameter(name: string, rule: string): Refusal {
  return new Refusal("invalid", `The query parameter '${name}' ${rule}`);
}
