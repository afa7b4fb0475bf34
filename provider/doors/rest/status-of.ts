import { UserError } from "../../base/problems";
import { Refusal } from "../../server/refusal";
import type { Server } from "../../server/server";

const STATUS_BY_KIND = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  missing: 404,
  conflict: 409,
  unprocessable: 422,
};
const STATUS_BY_CODE: Record<string, number> = {
  UserIsNotAuthorizedError: 403,
  UserNotFound: 404,
  TooManyRequests: 429,
  SignInUnavailable: 503,
};
const OPERATORS_FAULT = /^Store|^SecretUnreadable$|^EncryptionKeyUnavailable$/;

/** An error's HTTP status, and what the caller may be told. A fault of the server's is logged. */
export function statusOf(error: unknown, { log }: Server): { status: number; message: string } {
  if (error instanceof Refusal) return { status: STATUS_BY_KIND[error.kind], message: error.message };
  const code = error instanceof UserError ? (error.problems[0]?.code ?? "") : undefined;
  const { statusCode = 500, message, stack } = error as Error & { statusCode?: number };
  if (code !== undefined && !OPERATORS_FAULT.test(code))
    return { status: STATUS_BY_CODE[code] ?? 400, message };
  if (statusCode < 500) return { status: statusCode, message };
  log("error", "a request failed", { cause: code ? message : stack });
  return { status: code ? 503 : 500, message: "The server could not answer; its log has the cause" };
}
