import { ZodError } from "zod";
import { UserError } from "../../base/problems";
import { explanationsOf } from "../../server/refusal";
import type { Server } from "../../server/server";
import { statusOf } from "../rest/status-of";
import { type Failure, reasonOf } from "./shapes";

/** What the browser is told of an error. The cause of a fault of the server's goes only to its log. */
export function failureOf(error: unknown, server: Server): Failure & { status: number } {
  if (error instanceof ZodError)
    return {
      status: 400,
      reasons: error.issues.map(({ message, path }) => ({ message, field: path.join(".") })),
    };
  const { status, message } = statusOf(error, server);
  const isOwn = error instanceof UserError && status < 500;
  return { status, reasons: isOwn ? explanationsOf(error).map(reasonOf) : [{ message }] };
}
