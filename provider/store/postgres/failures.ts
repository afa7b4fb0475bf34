import { DatabaseError } from "pg";
import { messageOf, systemCodeOf, UserError } from "../../base/problems";

const LOST = {
  code: "StoreConnectionLost",
  cause: "broke off the connection",
  fix: "check the server and run again",
};

const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

/** By SQLSTATE. The first that matches is taken. */
const FAILURES = [
  { states: /^(08|57P|25P0[34])/, ...LOST },
  {
    states: /^(42501|42P01|3F000|25006)/,
    code: "StoreInaccessible",
    cause: "cannot be read or written",
    fix: "use the primary server, and a role that may use the schema dnsform and its tables, or create them",
  },
  {
    states: /^(53100|58)/,
    code: "StoreDiskFailure",
    cause: "is on a disk that is full or failing",
    fix: "free some space on the server",
  },
  {
    states: /^(53|57014|55P03|40)/,
    code: "StoreBusy",
    cause: "reached a limit of the server",
    fix: "run again, or raise the limit",
  },
  {
    states: /^(22021|22P0[25]|54000)/,
    code: "UnstorableText",
    cause: "cannot hold a name",
    fix: "use a shorter name without control characters, and a database whose encoding is UTF8",
  },
  { states: /^XX00[12]/, code: "StoreDamaged", cause: "is damaged", fix: "restore it from a backup" },
];

export interface FailedTry {
  readonly host: string;
  readonly port: number;
  readonly error: unknown;
}

export function invalidUrl(fault: string, fix: string): UserError {
  return new UserError({ code: "InvalidStoreUrl", message: `the store's URL ${fault}`, fix });
}

export function connectFailure(label: string, tries: readonly FailedTry[]): UserError {
  const places = tries.map(({ host, port }) => `${host} port ${port}: `);
  const isOnePlace = new Set(places).size === 1;
  const details = new Set(
    tries.map(({ error }, index) => `${isOnePlace ? "" : places[index]}${detailOf(error)}`),
  );
  const isUntrusted = tries.some(({ error }) => UNTRUSTED.test(systemCodeOf(error) ?? ""));
  return new UserError({
    code: "StoreUnreachable",
    message: `cannot connect to the store ${label} (${[...details].join("; ")})`,
    fix: isUntrusted
      ? "name the server's authority in sslrootcert, and use a host name that its certificate holds"
      : "check that the server runs and the database exists, and check the URL's user, password and sslmode",
  });
}

export function sharedSessions(label: string): UserError {
  return new UserError({
    code: "StoreBehindPooler",
    message: `the store ${label} is behind a pooler in transaction mode, where locks on zones would not hold`,
    fix: "connect to PostgreSQL itself, or to a pool in session mode",
  });
}

/** Turns what the server or the socket said into advice. Bugs are given back as they are. */
export function queryFailure(label: string, error: unknown): unknown {
  const failure =
    error instanceof DatabaseError ? FAILURES.find(({ states }) => states.test(error.code ?? "")) : LOST;
  if (!failure) return error;
  const { code, cause, fix } = failure;
  return new UserError({ code, message: `the store ${label} ${cause} (${detailOf(error)})`, fix });
}

function detailOf(error: unknown): string {
  const hint = error instanceof DatabaseError && error.hint ? `. ${error.hint}` : "";
  // When every address of a host refuses, the error has a code and no message.
  return `${messageOf(error) || systemCodeOf(error)}${hint}`;
}
