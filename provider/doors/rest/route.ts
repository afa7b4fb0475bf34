import type { ServerReader } from "../../store/server-store";
import { Directory } from "../../server/directory";
import type { Call, ServerContext } from "../../server/context";
import type { Query } from "./query";

/** A signed request. */
export interface Request extends Call {
  /** A `:name` of the route's path. */
  readonly param: (name: string) => string;
  readonly query: Query;
  /** The parsed JSON, or undefined if there is none. */
  readonly body: () => unknown;
}

interface Endpoint {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  readonly path: string;
  /** Of a success; 200 if left out. */
  readonly status?: number;
}

/** A handler gives an object, which is sent as JSON, or plain text. It refuses by throwing a `Refusal` or another `UserError`. */
export type Route =
  | (Endpoint & { readonly handle: (request: Request) => Promise<object | string> })
  | (Endpoint & { readonly unsigned: (context: ServerContext) => Promise<object | string> | string });

/** A handler that only reads, from one view of the store. */
export function reading(
  work: (request: Request, directory: Directory, reader: ServerReader) => Promise<object> | object,
) {
  return (request: Request): Promise<object> =>
    request.context.store.snapshot(async (reader) =>
      work(request, await Directory.read(reader, request.caller), reader),
    );
}

/** Times are sent in whole seconds. */
export function moment(iso: string): string {
  return iso.replace(/\.\d+Z$/, "Z");
}
