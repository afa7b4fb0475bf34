import { z } from "zod";
import { UserError } from "../../base/problems";

const MOST_REASONS = 20;
const LONGEST_REASON = 500;

const reason = z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]);
const withErrors = z.object({ inputName: z.string().optional(), errors: z.array(reason).default([]) });

const KINDS: Readonly<Record<number, { code: string; fix: string }>> = {
  401: { code: "AuthenticationFailed", fix: "check the access key, the secret key and this machine's clock" },
  403: { code: "UserIsNotAuthorizedError", fix: "ask the zone's admins, or the server's operator" },
  409: { code: "Conflict", fix: "plan again" },
  429: { code: "RateLimited", fix: "try again later" },
};

/** The server said no, and so has not acted. */
export class ApiRefusal extends UserError {
  constructor(
    readonly status: number,
    purpose: string,
    answer: unknown,
  ) {
    super(
      reasonsIn(answer, status).map((text) => ({
        code: "RefusedByServer",
        ...KINDS[/not authorized/i.test(text) && status === 400 ? 403 : status],
        ...(/is locked$/.test(text) && { fix: "ask the server's operator to unlock it" }),
        message: `the server refused to ${purpose}: ${text.slice(0, LONGEST_REASON).replace(/\.$/, "")}`,
      })),
    );
  }
}

export class NoAnswer extends UserError {
  constructor(
    url: string,
    purpose: string,
    cause: string,
    readonly mayHaveActed: boolean,
  ) {
    super({
      code: "EndpointUnreachable",
      message: `${url} gave no answer when asked to ${purpose} (${cause})`,
      fix: "check the endpoint and the server, and run again",
    });
  }
}

/** A refusal is a bare message, a list of errors, or a batch's changes with the errors of each. */
function reasonsIn(answer: unknown, status: number): string[] {
  const reasons =
    typeof answer === "string"
      ? [answer.trim()].filter(Boolean)
      : (z.array(withErrors).safeParse([answer].flat()).data ?? []).flatMap(({ inputName, errors }) =>
          errors.map((text) => (inputName ? `${inputName}: ${text}` : text)),
        );
  return reasons.length > 0 ? [...new Set(reasons)].slice(0, MOST_REASONS) : [`HTTP ${status}`];
}
