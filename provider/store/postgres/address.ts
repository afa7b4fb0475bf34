import { UserError } from "../../base/problems";

export interface Address {
  readonly url: string;
  /** The server and database, without the user and the parameters, either of which may hold a password. */
  readonly label: string;
}

// Strict, because a password with a bare "/", "?" or "#" would otherwise pass for a host or a database.
const SHAPE = /^\w+:\/\/(?:[^/?#]*@)?((?:\[[\da-f:.]+\]|[^/?#@:=]*)(?::\d+)?(?:\/[^?#@=]*)?)(?:\?[^#@]*)?$/i;

export function parseAddress(url: string): Address {
  const place = SHAPE.exec(url)?.[1];
  if (place !== undefined) return { url, label: `postgres://${place}` };
  throw new UserError({
    code: "InvalidStoreUrl",
    message: "the store's URL is malformed",
    fix: "write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode any / ? # @ within a part",
  });
}
