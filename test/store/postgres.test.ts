import { inspect } from "node:util";
import { freePort } from "../support/ports";
import { query } from "../support/postgres";
import { group, open, postgres, zone } from "./fixtures";

const refusal = (code) => ({ problems: [expect.objectContaining({ code })] });
const putGroup = (store, name = "web") => store.transaction((writer) => writer.putGroup(group(name)));
const SESSIONS = "pg_stat_activity where application_name = 'dnsform' and datname = current_database()";

let url;
beforeEach(async () => {
  url = await (await postgres()).newDatabase();
});
const cut = (which = "true") =>
  query(url, `select pg_terminate_backend(pid, 10000) from ${SESSIONS} and ${which}`);

test("reading creates nothing, and writing stays in the schema dnsform", async () => {
  await query(url, "create table groups (theirs text)");
  const store = await open(url.replace("postgres:", "postgresql:"));
  expect(await store.groups()).toEqual([]);
  expect(await query(url, "select from pg_namespace where nspname = 'dnsform'")).toEqual([]);
  await putGroup(store);
  expect(await query(url, "select name from dnsform.groups")).toEqual([{ name: "web" }]);
  expect(await query(url, "select * from public.groups")).toEqual([]);
});

test("another program's schema and a newer format are refused", async () => {
  await query(url, "create schema dnsform create table theirs (x text)");
  await expect(open(url)).rejects.toMatchObject(refusal("NotAStore"));
  await query(url, "drop table dnsform.theirs");
  await putGroup(await open(url));
  await query(url, "update dnsform.dnsform_format set version = 999");
  await expect(open(url)).rejects.toMatchObject(refusal("StoreTooNew"));
});

test("a store that is open notices a newer format, and a schema that was dropped", async () => {
  const store = await open(url);
  await putGroup(store);
  expect(await store.groups()).toEqual([group("web")]);
  await query(url, "update dnsform.dnsform_format set version = 999");
  await expect(store.groups()).rejects.toMatchObject(refusal("StoreTooNew"));
  await expect(putGroup(store)).rejects.toMatchObject(refusal("StoreTooNew"));

  await query(url, "drop schema dnsform cascade");
  expect(await store.groups()).toEqual([]);
  await putGroup(store);
  expect(await store.groups()).toEqual([group("web")]);
});

test("a role needs rights to the schema alone", async () => {
  await query(url, "create role limited login password 'word'");
  const store = await open(url.replace(/admin:\w+/, "limited:word"));
  await expect(putGroup(store)).rejects.toMatchObject(refusal("StoreInaccessible"));
  await query(url, "create schema dnsform authorization limited");
  await putGroup(store);
  expect(await store.groups()).toEqual([group("web")]);
});

test("a URL that leads nowhere is explained without its password", async () => {
  const { host, password } = new URL(url);
  for (const [location, code] of [
    [`postgres://admin:hunter2@${host}/postgres`, "StoreUnreachable"],
    [`postgres://admin@${host}/postgres?password=hunter2`, "StoreUnreachable"],
    [`postgres://admin@${host}/postgres`, "StoreUnreachable"],
    [`postgres://admin:hunter2@127.0.0.1:${await freePort()}/db`, "StoreUnreachable"],
    [`${url}absent`, "StoreUnreachable"],
    [`${url}?sslmode=verify-full`, "StoreUnreachable"],
    ...["/", "?", "#"].map((mark) => [`postgres://127.0.0.1:1${mark}hunter2@${host}/db`, "InvalidStoreUrl"]),
  ]) {
    const error = await open(location).catch((reason) => reason);
    expect(error).toMatchObject(refusal(code));
    expect(inspect(error, { depth: 9 })).not.toMatch(new RegExp(`hunter2|${password}`));
  }
});

test("1,000 locked zones, a read and a write take three connections", async () => {
  const store = await open(url);
  const zones = Array.from({ length: 1000 }, (_, n) => `z${n}.`);
  const locks = "select from pg_locks where locktype = 'advisory'";
  await store.withZoneLocks(zones, async () => {
    await putGroup(store);
    expect(await query(url, `select from ${SESSIONS}`)).toHaveLength(3);
    expect(await query(url, locks)).toHaveLength(1000);
  });
  expect(await query(url, locks)).toEqual([]);
});

test("a connection lost in a transaction stores nothing, and the next call connects again", async () => {
  const store = await open(url);
  const broken = store.transaction(async (writer) => {
    await writer.putGroup(group("lost"));
    await cut();
  });
  await expect(broken).rejects.toMatchObject(refusal("StoreConnectionLost"));
  await putGroup(store);
  expect(await store.groups()).toEqual([group("web")]);
});

test("a run that lost its locks commits nothing more", async () => {
  const store = await open(url);
  const broken = store.withZoneLocks(["a."], async () => {
    await cut("pid in (select pid from pg_locks where locktype = 'advisory')");
    await putGroup(store, "lost");
  });
  await expect(broken).rejects.toMatchObject(refusal("StoreConnectionLost"));
  await store.withZoneLocks(["a."], () => putGroup(store));
  expect(await store.groups()).toEqual([group("web")]);
});

test("a name that PostgreSQL cannot hold is explained, and a swallowed failure is no commit", async () => {
  const store = await open(url);
  await expect(putGroup(store, "a\0b")).rejects.toMatchObject(refusal("UnstorableText"));
  const careless = store.transaction((writer) => writer.putGroup(group("a\0b")).catch(() => {}));
  await expect(careless).rejects.toThrow("after a failure");
});

test("a zone's own connection needs DNSFORM_ENCRYPTION_KEY", async () => {
  const connection = { baseDirectory: "/", config: { type: "rfc2136", server: "127.0.0.1" } };
  const put = async () =>
    (await open(url)).transaction((writer) => writer.putZone(zone("z1", { connection })));
  await expect(put()).rejects.toThrow("DNSFORM_ENCRYPTION_KEY is not set");
  process.env.DNSFORM_ENCRYPTION_KEY = "a long text";
  await put();
  expect(await (await open(url)).zones()).toEqual([zone("z1", { connection })]);
});
