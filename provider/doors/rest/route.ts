import type { User } from "../../model/user";
import type { Operations, Server } from "../../server/server";
import type { Query } from "./query";

/** A signed request. */
export interface SignedCall {
  readonly server: Server;
  readonly caller: User;
  /** The server, as it acts for the caller. */
  readonly act: Operations;
  /** A `:name` of the route's path. */
  readonly param: (name: string) => string;
  readonly query: Query;
  /** The parsed JSON, or undefined if there is none. */
  readonly body: () => unknown;
}

type Answer = Promise<object | string> | object | string;

/** A handler gives an object, which is sent as JSON, or plain text. It refuses by throwing a `Refusal` or another `UserError`. */
export type Route = {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  readonly path: string;
  /** Of a success; 200 if left out. */
  readonly status?: number;
} & ({ readonly handle: (call: SignedCall) => Answer } | { readonly unsigned: (server: Server) => Answer });

/** `line` is the method and the path, as in `GET /zones/:zone`. */
export function route(
  line: `${Route["method"]} /${string}`,
  handle: (call: SignedCall) => Answer,
  status?: number,
): Route {
  const [method, path] = line.split(" ") as [Route["method"], string];
  return { method, path, status, handle };
}
