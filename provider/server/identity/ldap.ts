import { resolve } from "node:path";
import {
  AndFilter,
  type Client,
  type Entry,
  EqualityFilter,
  type Filter,
  FilterParser,
  OrFilter,
  ResultCodeError,
} from "ldapts";
import { resolveSecret } from "../../base/resolve-secret";
import { messageOf, UserError } from "../../base/problems";
import type { Secret } from "../../base/secret";
import { readTextFile } from "../../base/text-file";
import type { LdapConfig } from "../../model/sign-in-config";
import type { Person } from "./account-of";
import { withLdapConnection } from "./ldap-connection";
import { folded } from "./names";

const PROFILE = { email: "mail", firstName: "givenName", lastName: "sn" };
const STANDARD = {
  filter: "(objectClass=person)",
  attributes: { userName: "uid", id: "entryUUID", ...PROFILE },
};
const ACTIVE_DIRECTORY = {
  // The last part leaves out disabled accounts, so that the sync locks them.
  filter: "(&(objectCategory=person)(objectClass=user)(!(userAccountControl:1.2.840.113556.1.4.803:=2)))",
  attributes: { userName: "sAMAccountName", id: "objectGUID", ...PROFILE },
};

/** Constraint violation, inappropriate authentication, invalid credentials, unwilling to perform. */
const REFUSED_BINDS = [19, 48, 49, 53];
/** Well within the 500 entries that OpenLDAP gives by default. */
const IDS_AT_ONCE = 100;

/** A company's directory. Filters are built as structures, so users' text is never parsed. */
export class Ldap {
  readonly #ca?: string;
  readonly #password?: Secret;
  readonly #filter: Filter;
  readonly #attributes: typeof STANDARD.attributes;

  /** Reads the secret and the files at once, so that a server with bad settings does not start. */
  constructor(
    readonly config: LdapConfig,
    baseDirectory: string,
  ) {
    const { ca, password, filter, attributes, activeDirectory } = config;
    const defaults = activeDirectory ? ACTIVE_DIRECTORY : STANDARD;
    this.#ca = ca && readAuthorities(resolve(baseDirectory, ca));
    this.#password = password === undefined ? undefined : resolveSecret(password, baseDirectory);
    if (this.#password?.reveal() === "")
      throw invalid("signIn.ldap.password is empty", "put the password of bindDn into its file");
    // A filter of one's own narrows Active Directory's, so that it cannot let disabled accounts back in.
    const filters = activeDirectory ? [defaults.filter, filter] : [filter ?? defaults.filter];
    this.#filter = new AndFilter({ filters: filters.flatMap((text) => (text ? parseFilter(text) : [])) });
    this.#attributes = { ...defaults.attributes, ...attributes };
  }

  /** Nobody, if the name or the password is wrong. */
  async authenticate(name: string, password: Secret): Promise<Person | undefined> {
    // A bind without a password is anonymous, and some servers call it a success. Some also end a password at a NUL.
    if (!/^[^\0]+$/.test(password.reveal()) || name === "") return undefined;
    const attributes = this.#attributes;
    return this.#searching(async (client) => {
      const named = new EqualityFilter({ attribute: attributes.userName, value: name });
      const [entry, another] = await this.#search(client, named, 2);
      if (another) throw new Error(`both ${entry?.dn} and ${another.dn} have that ${attributes.userName}`);
      const texts = (attribute: string) => valuesOf(entry, attribute).map(String);
      // A spelling that only the directory takes for this name would have had attempts of its own.
      const userName = texts(attributes.userName).find((value) => folded(value) === folded(name));
      if (!entry?.dn || !userName || !(await binds(client, entry.dn, password))) return undefined;
      return {
        source: "ldap",
        subject: this.#subjectOf(entry),
        userName,
        email: texts(attributes.email)[0],
        firstName: texts(attributes.firstName)[0],
        lastName: texts(attributes.lastName)[0],
      };
    });
  }

  /** Those of the subjects who may still sign in. Throws unless the whole answer is sure. */
  remaining(subjects: readonly string[]): Promise<Set<string>> {
    const attribute = this.#attributes.id;
    return this.#searching(async (client) => {
      const [anyone] = await this.#search(client, undefined, 1);
      if (!anyone) throw new Error(`it shows nobody below ${this.config.baseDn}`);
      const find = async (some: readonly string[]) => {
        const filters = some.map(
          (subject) => new EqualityFilter({ attribute, value: Buffer.from(subject, "hex") }),
        );
        return (await this.#search(client, new OrFilter({ filters }))).map((entry) => this.#subjectOf(entry));
      };
      // A server that does not let us search by id answers as if everyone had left.
      if ((await find([this.#subjectOf(anyone)])).length === 0)
        throw new Error(`it finds no entry by its ${attribute}`);
      const found: string[] = [];
      for (let start = 0; start < subjects.length; start += IDS_AT_ONCE)
        found.push(...(await find(subjects.slice(start, start + IDS_AT_ONCE))));
      return new Set(found);
    });
  }

  #searching<Result>(work: (client: Client) => Promise<Result>): Promise<Result> {
    const { url, bindDn } = this.config;
    return withLdapConnection({ ...this.config, ca: this.#ca }, async (client) => {
      if (bindDn && this.#password && !(await binds(client, bindDn, this.#password)))
        throw new Error(`it refuses the password of ${bindDn}`);
      return work(client);
    }).catch((error: unknown) => {
      const cause =
        error instanceof ResultCodeError ? `${error.name}: ${error.message.trim()}` : messageOf(error);
      throw new UserError({
        code: "DirectoryFailed",
        message: `the directory ${url} cannot be used (${cause})`,
        fix: "check signIn.ldap",
      });
    });
  }

  /** Without a `sizeLimit` of ours, reaching the server's is an error. */
  async #search(client: Client, narrower: Filter | undefined, sizeLimit?: number): Promise<Entry[]> {
    const { searchEntries } = await client.search(this.config.baseDn, {
      scope: "sub",
      filter: narrower ? new AndFilter({ filters: [this.#filter, narrower] }) : this.#filter,
      attributes: [...new Set(Object.values(this.#attributes))],
      explicitBufferAttributes: [this.#attributes.id],
      sizeLimit,
    });
    return searchEntries;
  }

  #subjectOf(entry: Entry): string {
    const [id, another] = valuesOf(entry, this.#attributes.id);
    if (!id?.length || another) throw new Error(`${entry.dn} shows no single ${this.#attributes.id}`);
    return Buffer.from(id).toString("hex");
  }
}

async function binds(client: Client, dn: string, password: Secret): Promise<boolean> {
  try {
    await client.bind(dn, password.reveal());
    return true;
  } catch (error) {
    if (error instanceof ResultCodeError && REFUSED_BINDS.includes(error.code)) return false;
    throw error;
  }
}

/** The server spells an attribute's name in its own case. */
function valuesOf(entry: Entry | undefined, attribute: string): (string | Buffer)[] {
  return Object.entries(entry ?? {}).flatMap(([name, values]): (string | Buffer)[] =>
    name.toLowerCase() === attribute.toLowerCase() ? [values].flat() : [],
  );
}

function parseFilter(text: string): Filter {
  try {
    return FilterParser.parseString(text);
  } catch (error) {
    throw invalid(
      `signIn.ldap.filter is not valid (${messageOf(error)})`,
      "write one such as (objectClass=person)",
    );
  }
}

function readAuthorities(file: string): string {
  const text = readTextFile(file);
  if (text.includes("CERTIFICATE-----")) return text;
  throw invalid(`${file} holds no certificate`, "give signIn.ldap.ca a PEM file");
}

function invalid(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidValue", message, fix });
}
