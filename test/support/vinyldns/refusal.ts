/** An answer that ends a request. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly body: unknown,
  ) {
    super(JSON.stringify(body));
  }
}

/** Gives `condition`, or refuses the request. */
export function ensure(condition, status, body) {
  if (!condition) throw new Refusal(status, body);
  return condition;
}
