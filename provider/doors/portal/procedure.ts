import type { z } from "zod";
import type { User } from "../../model/user";
import type { Operations, Server } from "../../server/server";
import type { Cookies } from "./cookies";

/** A request from a browser, which need not be signed in. */
export interface OpenCall {
  readonly server: Server;
  readonly caller?: User;
  readonly cookies: Cookies;
  /** The IP address that the request came from. */
  readonly address: string;
}

export interface SignedInCall extends OpenCall {
  readonly caller: User;
  /** The server, as it acts for the caller. */
  readonly act: Operations;
}

/** One thing that the pages can ask. They import its types, so what it gives must be plain JSON. */
export interface Procedure<Input = unknown, Output = unknown> {
  readonly input: z.ZodType<unknown, Input>;
  run(call: OpenCall, input: unknown): Promise<Output>;
  readonly isOpen: boolean;
}

/** A procedure for those who are signed in. It refuses by throwing a `UserError`. */
export function procedure<Schema extends z.ZodType, Output>(
  input: Schema,
  run: (call: SignedInCall, input: z.output<Schema>) => Output | Promise<Output>,
): Procedure<z.input<Schema>, Output> {
  return { input, run, isOpen: false } as Procedure<z.input<Schema>, Output>;
}

/** A procedure that anyone may call. */
export function openProcedure<Schema extends z.ZodType, Output>(
  input: Schema,
  run: (call: OpenCall, input: z.output<Schema>) => Output | Promise<Output>,
): Procedure<z.input<Schema>, Output> {
  return { input, run, isOpen: true } as Procedure<z.input<Schema>, Output>;
}
