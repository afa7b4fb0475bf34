import type { Secret } from "../base/secret";
import type { RecordType, SetRef } from "../dns/record-set";
import type { GroupWithId } from "../model/known";
import type { KnownSet } from "../model/owner";
import type { User } from "../model/user";
import type { StoreReader, StoreWriter } from "./store";

/** One kind of JSON document. A document keeps its place in the order when it is replaced. */
export interface Collection<Body> {
  readonly kind: string;
  readonly keysOf: (body: Body) => { id: string; parent?: string };
}

export interface DocumentQuery {
  readonly ids?: readonly string[];
  readonly parent?: string;
  /** The serial to start at. */
  readonly from?: number;
  readonly limit?: number;
  readonly oldestFirst?: boolean;
}

export interface Listed<Body> {
  readonly serial: number;
  readonly body: Body;
}

export interface SetQuery {
  readonly zoneIds: readonly string[];
  /** Absolute names in lower case, where `*` stands for any text. One must match. */
  readonly names?: readonly string[];
  readonly types?: readonly RecordType[];
  readonly ownerGroup?: string;
  readonly sortBy: "name" | "type";
  readonly descending: boolean;
  /** The last set of the page before. */
  readonly after?: SetRef & { readonly zoneId: string };
  readonly limit: number;
}

export interface FoundSet extends KnownSet {
  readonly zoneId: string;
}

/** What `serve` reads besides. */
export interface ServerReader extends StoreReader {
  groupsWithIds(): Promise<GroupWithId[]>;
  findSets(query: SetQuery): Promise<FoundSet[]>;
  countSets(zoneId: string): Promise<number>;
  /** All users, or those whose id or name is listed, in the order of their ids. */
  users(by?: "id" | "name", wanted?: readonly string[]): Promise<User[]>;
  credentials(accessKey: string): Promise<{ user: User; secret: Secret } | undefined>;
  document<Body>(collection: Collection<Body>, id: string): Promise<Body | undefined>;
  /** Newest first, unless the query says otherwise. */
  documents<Body>(collection: Collection<Body>, query?: DocumentQuery): Promise<Listed<Body>[]>;
}

export interface ServerWriter extends ServerReader, StoreWriter {
  putUser(user: User, secret?: Secret): Promise<void>;
  putDocument<Body>(collection: Collection<Body>, document: Body): Promise<void>;
  deleteDocuments<Body>(
    collection: Collection<Body>,
    which: { ids: readonly string[] } | { parent: string },
  ): Promise<void>;
}
