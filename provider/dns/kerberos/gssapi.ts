import { promisify } from "node:util";
import { messageOf, UserError } from "../../base/problems";
import type { Secret } from "../../base/secret";

// The C interface of RFC 2744, with MIT's extensions for credentials.

type Koffi = typeof import("koffi");
/** A pointer that only the library looks into. It is in a list, so that a call can set it. */
type Handle = [unknown];
interface Bytes {
  length: number;
  value: unknown;
}

const LIBRARY = "libgssapi_krb5.so.2";
/** Plain Kerberos, since SPNEGO gives one and the same error for every fault in the credentials. */
const MECHANISM = bytesOf(Buffer.from("2a864886f712010202", "hex"));
const PRINCIPAL_NAME = bytesOf(Buffer.from("2a864886f71201020201", "hex"));
const MECHANISMS = { count: 1, elements: MECHANISM };
/** Mutual authentication, replay detection and integrity. */
const FLAGS = 0x26;
const INITIATE = 1;
const CONTINUE_NEEDED = 1;
const STATUS_OF = { gssapi: 1, mechanism: 2 } as const;
/** koffi's own 128 KiB are little for a library that resolves names and loads plugins. */
const STACK_BYTES = 2 ** 20;

/** With neither a password nor a keytab, tickets come from the user's cache. */
export interface Login {
  readonly principal?: string;
  readonly password?: Secret;
  /** The file, and the name of a cache in memory for the tickets that it gets. */
  readonly keytab?: { readonly path: string; readonly cache: string };
}

/** `status` is Kerberos's own code, where it has one. */
export class GssError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export type Gssapi = ReturnType<typeof bind>;

let loaded: Gssapi | undefined;

export async function loadGssapi(): Promise<Gssapi> {
  const unavailable = (cause: string, fix: string) =>
    new UserError({ code: "KerberosUnavailable", message: `Kerberos needs ${cause}`, fix });
  const koffi = await import("koffi").catch(() => {
    throw unavailable("the package koffi, which cannot be loaded", "run npm install koffi");
  });
  try {
    return (loaded ??= bind(koffi));
  } catch (error) {
    throw unavailable(
      `MIT's GSSAPI library, ${LIBRARY} (${messageOf(error)})`,
      "run dnsform on Linux, with the package libgssapi-krb5-2 (Debian, Ubuntu) or krb5-libs (Red Hat, Alpine)",
    );
  }
}

/** One side of a conversation with one service. It holds memory until it is released. */
export class SecurityContext {
  readonly #credentials: Handle = [null];
  readonly #service: Handle = [null];
  readonly #context: Handle = [null];
  isEstablished = false;
  /** How long its ticket lasts. */
  seconds = 0;

  constructor(private readonly gss: Gssapi) {}

  /** Gets the tickets, and gives the first token for the service. */
  async begin({ principal, password, keytab }: Login, service: string): Promise<Buffer> {
    const { gss } = this;
    const client: Handle = [null];
    try {
      if (principal) gss.importName(bytesOf(Buffer.from(principal)), PRINCIPAL_NAME, client);
      // An empty realm stands for the client's own. With none at all, krb5.conf would have to name a default.
      const target = service.includes("@") ? service : `${service}@`;
      gss.importName(bytesOf(Buffer.from(target)), PRINCIPAL_NAME, this.#service);
      const wanted = [0, MECHANISMS, INITIATE];
      const results = [this.#credentials, null, null];
      if (password) {
        const text = bytesOf(Buffer.from(password.reveal()));
        await gss.acquireWithPassword(client[0], text, ...wanted, ...results);
      } else {
        const elements = keytab && [
          { key: "client_keytab", value: `FILE:${keytab.path}` },
          { key: "ccache", value: `MEMORY:${keytab.cache}` },
        ];
        const store = elements ? { count: elements.length, elements } : null;
        await gss.acquireFrom(client[0], ...wanted, store, ...results);
      }
    } finally {
      if (client[0]) gss.releaseName(client);
    }
    return this.step(Buffer.alloc(0));
  }

  /** Takes the service's token, and gives the next one for it, which may be empty. */
  async step(token: Buffer): Promise<Buffer> {
    const [output, seconds] = [emptyBytes(), [0] as [number]];
    const peers = [this.#credentials[0], this.#context, this.#service[0]];
    const terms = [MECHANISM, FLAGS, 0, null];
    const status = await this.gss.initContext(
      ...peers,
      ...terms,
      bytesOf(token),
      null,
      output,
      null,
      seconds,
    );
    this.isEstablished = (status & CONTINUE_NEEDED) === 0;
    [this.seconds] = seconds;
    return this.gss.take(output);
  }

  sign(message: Buffer): Buffer {
    const mic = emptyBytes();
    this.gss.getMic(this.#context[0], 0, bytesOf(message), mic);
    return this.gss.take(mic);
  }

  /** Our own signature does not pass as the service's. */
  verify(message: Buffer, mic: Buffer): boolean {
    try {
      this.gss.verifyMic(this.#context[0], bytesOf(message), bytesOf(mic), null);
      return true;
    } catch (error) {
      if (error instanceof GssError) return false;
      throw error;
    }
  }

  release(): void {
    if (this.#context[0]) this.gss.deleteContext(this.#context, null);
    if (this.#service[0]) this.gss.releaseName(this.#service);
    if (this.#credentials[0]) this.gss.releaseCredentials(this.#credentials);
  }
}

/** Each function lacks its first parameter, the minor status, and throws a `GssError`. */
function bind(koffi: Koffi) {
  if (koffi.config().async_stack_size !== STACK_BYTES) koffi.config({ async_stack_size: STACK_BYTES });
  const library = koffi.load(LIBRARY);
  const { pointer, struct, inout } = koffi;
  const [u32, opaque] = ["uint32_t", "void *"];
  const bytes = pointer(struct({ length: "size_t", value: opaque }));
  const oid = pointer(struct({ length: u32, value: opaque }));
  const oids = pointer(struct({ count: "size_t", elements: oid }));
  const store = pointer(struct({ count: u32, elements: pointer(struct({ key: "str", value: "str" })) }));
  const [setHandle, setU32, setBytes] = [inout("void **"), inout("uint32_t *"), inout(bytes)];

  type Types = (Parameters<typeof inout>[0] | ReturnType<typeof inout>)[];
  const declare = (name: string, parameters: Types) =>
    library.func(`gss_${name}`, u32, [setU32, ...parameters]);
  const displayStatus = declare("display_status", [u32, "int", oid, setU32, setBytes]);
  const releaseBuffer = declare("release_buffer", [bytes]);

  const take = (output: Bytes): Buffer => {
    if (output.length === 0) return Buffer.alloc(0);
    const copy = Buffer.from(koffi.decode(output.value, "uint8_t", output.length) as Uint8Array);
    releaseBuffer([0], output);
    return copy;
  };
  const check = (major: number, [minor]: [number]): number => {
    if (major >>> 16 === 0) return major;
    const text = emptyBytes();
    displayStatus([0], minor || major, minor ? STATUS_OF.mechanism : STATUS_OF.gssapi, null, [0], text);
    throw new GssError(take(text).toString(), minor | 0);
  };
  const atOnce = (name: string, ...parameters: Types) => {
    const call = declare(name, parameters);
    return (...values: unknown[]) => {
      const minor: [number] = [0];
      return check(call(minor, ...values) as number, minor);
    };
  };
  /** For those that may wait for the KDC. */
  const inThread = (name: string, ...parameters: Types) => {
    const call = promisify(declare(name, parameters).async) as (...values: unknown[]) => Promise<number>;
    return async (...values: unknown[]) => {
      const minor: [number] = [0];
      return check(await call(minor, ...values), minor);
    };
  };

  const wanted = [u32, oids, "int"];
  const acquired = [setHandle, opaque, opaque];
  const [peers, terms] = [[opaque, setHandle, opaque], [oid, u32, u32, opaque]]; // prettier-ignore
  return {
    take,
    importName: atOnce("import_name", bytes, oid, setHandle),
    acquireFrom: inThread("acquire_cred_from", opaque, ...wanted, store, ...acquired),
    acquireWithPassword: inThread("acquire_cred_with_password", opaque, bytes, ...wanted, ...acquired),
    initContext: inThread("init_sec_context", ...peers, ...terms, bytes, opaque, setBytes, opaque, setU32),
    getMic: atOnce("get_mic", opaque, u32, bytes, setBytes),
    verifyMic: atOnce("verify_mic", opaque, bytes, bytes, opaque),
    deleteContext: atOnce("delete_sec_context", setHandle, opaque),
    releaseName: atOnce("release_name", setHandle),
    releaseCredentials: atOnce("release_cred", setHandle),
  };
}

function bytesOf(value: Buffer): Bytes {
  return { length: value.length, value };
}

function emptyBytes(): Bytes {
  return { length: 0, value: null };
}
