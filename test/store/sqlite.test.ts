import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import Libsql from "libsql";
import { group, inOtherProcess, newFile, newFolder, open, zone } from "./fixtures";

const refusal = (code) => ({ problems: [expect.objectContaining({ code })] });
const putGroup = (store) => store.transaction((writer) => writer.putGroup(group("web")));
function execute(file, script) {
  const database = new Libsql(file);
  database.exec(script);
  database.close();
}

describe("the store's file", () => {
  test("a missing store reads as empty, creates nothing, and is seen once it is written", async () => {
    const file = newFile();
    const store = await open(file);
    expect([await store.groups(), await store.zones(), (await store.sets("z1")).size]).toEqual([[], [], 0]);
    expect(await inOtherProcess("libraries", file).said).toBe("0");
    expect(readdirSync(dirname(dirname(file)))).toEqual([]);
    await putGroup(await open(file));
    expect(await store.groups()).toEqual([group("web")]);
    expect(readFileSync(join(dirname(file), ".gitignore"), "utf8")).toBe("*\n");
  });

  test("after closing, the main file alone is the whole store", async () => {
    const file = join(newFolder(), "state", "store.db");
    const store = await open(file);
    await putGroup(store);
    await store.close();
    copyFileSync(file, `${file}.copy`);
    expect(await (await open(`${file}.copy`)).groups()).toEqual([group("web")]);
    expect(readdirSync(dirname(file))).not.toContain(".gitignore");
  });

  test("a newer format is refused, even by a run that had the store open", async () => {
    const file = newFile();
    const store = await open(file);
    await putGroup(store);
    execute(file, "update dnsform_format set version = 999");
    await expect(open(file)).rejects.toMatchObject(refusal("StoreTooNew"));
    await expect(putGroup(store)).rejects.toMatchObject(refusal("StoreTooNew"));
  });

  test.each([
    ["text", (file) => writeFileSync(file, "zones: {}\n")],
    ["another database", (file) => execute(file, "create table theirs (x)")],
  ])("%s is refused and left as it was", async (_, create) => {
    const file = join(newFolder(), "file");
    const early = await open(file);
    create(file);
    const before = readFileSync(file);
    await expect(open(file)).rejects.toMatchObject(refusal("NotAStore"));
    await expect(putGroup(early)).rejects.toMatchObject(refusal("NotAStore"));
    expect(readFileSync(file)).toEqual(before);
  });

  test("a folder and a URL are refused, without the URL's password", async () => {
    await expect(open(newFolder())).rejects.toMatchObject(refusal("NotAStore"));
    await expect(open("mysql://u:hunter2@127.0.0.1/db")).rejects.toThrow(
      /^a store cannot be a mysql:\/\/ URL;/,
    );
  });

  test("an unwritable folder is explained", async () => {
    const file = newFile();
    await (await open(file)).withZoneLocks(["example.test."], async () => {});
    chmodSync(dirname(dirname(file)), 0o755);
    for (const lock of readdirSync(`${file}.locks`)) chmodSync(join(`${file}.locks`, lock), 0o444);
    chmodSync(dirname(file), 0o555);
    const said = await inOtherProcess("unprivileged", file).said;
    chmodSync(dirname(file), 0o755);
    expect(said).toBe("StoreInaccessible StoreInaccessible");
  });

  test("a store in an unwritable folder is explained, and never read as empty", async () => {
    const file = join(newFolder(), "store.db");
    const said = await inOtherProcess("reopen", file).said;
    chmodSync(dirname(file), 0o755);
    expect(said).toBe("StoreInaccessible");
  });

  test("a store that was cut short is reported as damaged", async () => {
    const file = newFile();
    const store = await open(file);
    await putGroup(store);
    await store.close();
    writeFileSync(`${file}.cut`, readFileSync(file).subarray(0, 9000));
    await expect(open(`${file}.cut`)).rejects.toMatchObject(refusal("StoreDamaged"));
  });

  test("a write that finds no room is explained, and stores nothing", async () => {
    const file = newFile();
    const store = await open(file);
    await putGroup(store);
    expect(await inOtherProcess("fill", file, "ulimit -f 1000").said).toBe("StoreDiskFailure");
    expect([await store.groups(), (await store.sets("z1")).size]).toEqual([[group("web")], 0]);
  });
});

describe("a zone's own connection", () => {
  const key = { name: "deploy", secret: "c2VjcmV0LXNlY3JldA==" };
  const connection = { baseDirectory: "/", config: { type: "rfc2136", server: "127.0.0.1", key } };
  const put = async (file, known) => (await open(file)).transaction((writer) => writer.putZone(known));
  const read = async (file) => (await (await open(file)).zones())[0];

  test("is encrypted with a private key file, and can be removed", async () => {
    const file = newFile();
    await put(file, zone("z1", { connection, zone: { ...zone().zone, connection } }));
    expect(await read(file)).toEqual(zone("z1", { connection }));
    expect(statSync(`${file}.key`).mode & 0o777).toBe(0o600);
    for (const path of [file, `${file}-wal`]) expect(readFileSync(path).includes(key.secret)).toBe(false);
    process.env.DNSFORM_ENCRYPTION_KEY = "a later key";
    expect((await read(file)).connection).toEqual(connection);
    await put(file, zone());
    expect(await read(file)).toEqual(zone());
  });

  test.each(["", "wrong"])("survives a run whose key is %j", async (otherKey) => {
    const file = newFile();
    process.env.DNSFORM_ENCRYPTION_KEY = "right";
    await put(file, zone("z1", { connection }));
    process.env.DNSFORM_ENCRYPTION_KEY = otherKey;
    const connectionProblem = expect.objectContaining({ code: "ConnectionUnreadable" });
    expect(await read(file)).toEqual(zone("z1", { connectionProblem }));
    await put(file, zone("z1", { owner: "site" }));
    process.env.DNSFORM_ENCRYPTION_KEY = "right";
    expect(await read(file)).toEqual(zone("z1", { owner: "site", connection }));
    expect(readdirSync(dirname(file))).not.toContain("store.db.key");
  });

  test("opens again when a lost key file is back", async () => {
    const file = newFile();
    await put(file, zone("z1", { connection }));
    renameSync(`${file}.key`, `${file}.away`);
    const blind = await read(file);
    expect(blind.connection).toBeUndefined();
    renameSync(`${file}.away`, `${file}.key`);
    await put(file, blind);
    expect((await read(file)).connection).toEqual(connection);
  });
});
