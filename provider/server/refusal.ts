import { UserError } from "../base/problems";

/** Why a request is turned down. Clients of VinylDNS match on some of these messages, so those are as upstream's. */
export class Refusal extends UserError {
  constructor(
    readonly kind: "invalid" | "unauthenticated" | "forbidden" | "missing" | "conflict" | "unprocessable",
    message: string,
    /** Sent in place of the message. */
    readonly body?: object,
  ) {
    super({ code: "Refused", message });
  }
}

export function notAuthorized(): Refusal {
  return new Refusal("forbidden", "Not authorized");
}

export function unprocessable(message: string): Refusal {
  return new Refusal("unprocessable", message);
}
