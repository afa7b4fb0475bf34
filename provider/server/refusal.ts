import { type Problem, UserError } from "../base/problems";

/** A group to turn to. */
export interface Contact {
  readonly groupId?: string;
  readonly group: string;
  readonly email?: string;
}

/** A problem in plain words, with who can decide otherwise. Any `UserError` may hold these. */
export interface Explanation extends Problem {
  readonly ask?: Contact;
}

/** Why a request is turned down. Clients of VinylDNS match on some of these messages, so those are as upstream's. */
export class Refusal extends UserError {
  /** For people, where the message is for VinylDNS's clients. */
  explanation?: Explanation;

  constructor(
    readonly kind: "invalid" | "unauthenticated" | "forbidden" | "missing" | "conflict" | "unprocessable",
    message: string,
    /** Sent in place of the message. */
    readonly body?: object,
  ) {
    super({ code: "Refused", message });
  }

  /** Adds plain words, or whom to ask. The message stays as it is. */
  explained(why: Partial<Explanation>): this {
    this.explanation = { code: "Refused", message: this.message, ...why };
    return this;
  }
}

/** The problems of an error, in the plainest words that it has. */
export function explanationsOf(error: UserError): readonly Explanation[] {
  return error instanceof Refusal && error.explanation ? [error.explanation] : error.problems;
}

export function notAuthorized(): Refusal {
  return new Refusal("forbidden", "Not authorized");
}

export function unprocessable(message: string): Refusal {
  return new Refusal("unprocessable", message);
}
