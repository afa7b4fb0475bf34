import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { freshKey, startBind } from "../support/bind";
import { CLI_PATH, NOT_INHERITED } from "../support/cli";
import { poll } from "../support/poll";
import { project } from "./project";

let bind;
let used = 0;
const COUNT = 14;
const FROZEN = "frozen.test";
const namesOf = (n) => [`p${n}.test`, `${n}.0.10.in-addr.arpa`, `64-26.${n}.0.10.in-addr.arpa`];
const V6 = "8.b.d.0.1.0.0.2.ip6.arpa";

beforeAll(async () => {
  const zones = [V6, ...Array.from({ length: COUNT }, (_, n) => namesOf(n)).flat()];
  bind = await startBind({
    zones: {
      ...Object.fromEntries(zones.map((zone) => [zone, ""])),
      [FROZEN]: { config: "allow-transfer { any; };" },
    },
  });
});
afterAll(() => bind.stop());

/** A zone, its reverse zone and a classless child of that, which no other test uses. */
function estate() {
  const n = used++;
  const [zone, reverse, classless] = namesOf(n);
  const manifest = (own, ofReverse = {}, more = {}) => ({
    owner: "team",
    backends: { bind: bind.backend },
    zones: { [zone]: { ttl: 300, ...own }, [reverse]: ofReverse, [classless]: {}, [V6]: {} },
    ...more,
  });
  const dns = project(manifest({}));
  const write = (name, content) => {
    writeFileSync(join(dns.folder, name), stringify(content));
    return join(dns.folder, name);
  };
  const ptrs = async (name = reverse) =>
    (await bind.digRaw("+noall", "+answer", name, "AXFR"))
      .split("\n")
      .map((line) => line.split(/\s+/))
      .filter((words) => words[3] === "PTR")
      .map(([owner, ttl, , , target]) => `${owner.split(".")[0]} ${ttl} ${target.replace(`.${zone}.`, "")}`)
      .sort();
  const edit = (changeType, name, host, type = "A+PTR") => ({
    changeType,
    inputName: `${name}.${zone}`,
    type,
    ttl: 60,
    value: host && `10.0.${n}.${host}`,
  });
  const batch = (...changes) => dns.run(`batch ${write("batch.yaml", { changes })} --yes`);
  return {
    ...dns,
    zone,
    reverse,
    classless,
    manifest,
    write,
    ptrs,
    edit,
    batch,
    ip: (host) => `10.0.${n}.${host}`,
  };
}

const failure = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

describe("a batch", () => {
  test("adds, moves and deletes an address with its PTR, in a classless zone too", async () => {
    const { batch, edit, ptrs, classless } = estate();
    expect(await batch(edit("Add", "www", 1), edit("Add", "db", 70, "a+ptr"))).toMatchObject({ status: 0 });
    expect([await ptrs(), await ptrs(classless)]).toEqual([["1 60 www"], ["70 60 db"]]);
    await batch(edit("DeleteRecordSet", "www", 1), edit("Add", "www", 2), edit("DeleteRecordSet", "db", 70));
    expect([await ptrs(), await ptrs(classless)]).toEqual([["2 60 www"], []]);
  });

  test("reports each fault at its own change, and sends nothing", async () => {
    const { batch, edit, ptrs } = estate();
    await batch(edit("Add", "www", 1));
    const { status, stderr } = await batch(
      edit("Add", "other", 1),
      { ...edit("Add", "far", 2), value: "192.0.2.1" },
      edit("Add", "*", 3),
      edit("DeleteRecordSet", "www"),
      edit("Add", "a", 4),
      edit("Add", "b", 4),
      edit("Add", "sound", 5),
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /yaml:2:.*beside other.*without \+PTR.*yaml:7:.*no reverse zone holds 192.0.2.1.*wildcard.*has no value.*beside a\..*beside b\./s,
    );
    expect(await ptrs()).toEqual(["1 60 www"]);
    await batch(edit("Add", "bare", 6, "A"));
    expect(await batch(edit("DeleteRecordSet", "bare", 6))).toMatchObject(
      failure(/PTR does not exist.*without \+PTR/s),
    );
  });
});

describe("a manifest", () => {
  test("keeps PTRs by its zone's default, sees their drift, and rolls them back with their addresses", async () => {
    const { apply, run, manifest, ptrs, ip, classless, reverse } = estate();
    const records = {
      www: { A: [ip(1), ip(70)], AAAA: "2001:db8::7", TXT: "hello" },
      alias: { A: { values: ip(1), ptr: false } },
      "*": { A: ip(9) },
    };
    await apply(manifest({ ptr: true, records }, { manage: "all" }));
    expect(await Promise.all([reverse, classless, V6].map(ptrs))).toEqual([
      ["1 300 www"],
      ["70 300 www"],
      ["7 300 www"],
    ]);
    expect(await run("drift")).toMatchObject({ status: 0 });

    const moved = manifest({
      ptr: true,
      records: { ...records, www: { ...records.www, A: [ip(2), ip(70)] } },
    });
    const { stdout } = await apply(moved);
    expect(await ptrs()).toEqual(["2 300 www"]);
    expect(await run(`rollback ${/batch ([0-9a-f-]{8,})/i.exec(stdout)[1]} --yes`)).toMatchObject({
      status: 0,
    });
    expect(await ptrs()).toEqual(["1 300 www"]);

    await apply(moved);
    await bind.nsupdate(reverse, `delete 2.${reverse}. PTR`);
    expect(await run("drift")).toMatchObject({ status: 2, stdout: expect.stringContaining("PTR") });
  });

  test.each([
    ["its store", () => ""],
    ["an empty store and --previous", (previous) => ` --store ${previous}.db --previous ${previous}`],
  ])("with %s, --zone moves a zone's PTRs and nothing else of the reverse zone", async (_, memory) => {
    const { apply, run, declare, write, manifest, ptrs, ip, zone, reverse, classless, changes, folder } =
      estate();
    const www = (host) => ({ records: { www: { A: { values: ip(host), ptr: true } } } });
    const first = manifest(www(70), { ttl: 60, records: { 8: { ptr: "old.example.net." } } });
    await apply(first);
    declare(manifest(www(2), { ttl: 60, records: { 9: { PTR: "new.example.net." } } }));
    const flags = memory(write("previous.yaml", first));
    const plan = join(folder, "plan.json");
    expect(await run(`plan --zone ${zone} --out ${plan}${flags}`)).toMatchObject({ status: 0 });
    const line = flags ? `apply --yes --zone ${zone}${flags}` : `apply --plan ${plan}`;
    expect(await run(line)).toMatchObject({ status: 0 });
    expect([await ptrs(), await ptrs(classless)]).toEqual([["2 300 www", "8 60 old.example.net."], []]);
    expect((await changes(`plan${flags}`)).filter(({ kind }) => kind === "recordSet")).toHaveLength(2);
    const verify = () => run(`verify --zone ${zone} --server ${bind.server}`);
    expect(await verify()).toMatchObject({ status: 0 });
    await bind.nsupdate(reverse, `delete 2.${reverse}. PTR`);
    expect(await verify()).toMatchObject({ status: 2, stdout: expect.stringContaining("PTR") });
  });

  test("--zone gives no PTR to another zone's address, which is not in DNS yet", async () => {
    const { apply, manifest, ptrs, ip, zone } = estate();
    const both = (own, others) => {
      const base = manifest({ ptr: true, records: { www: { A: ip(own) } } });
      return {
        ...base,
        zones: { ...base.zones, [FROZEN]: { ptr: true, records: { db: { A: ip(others) } } } },
      };
    };
    await apply(both(1, 2), `--zone ${zone}`);
    await apply(both(3, 1), `--zone ${zone}`);
    expect(await ptrs()).toEqual(["3 300 www"]);
  });

  test("--keep-going holds back the PTRs of a zone that cannot be written or read", async () => {
    const { run, declare, manifest, ptrs, ip, zone } = estate();
    const base = manifest({ ptr: true, records: { www: { A: ip(1) } } });
    declare({ ...base, zones: { ...base.zones, [FROZEN]: { ptr: true, records: { db: { A: ip(2) } } } } });
    expect(await run("apply --yes --keep-going")).toMatchObject(failure(/held back.*: 2\..* PTR/));
    expect(await ptrs()).toEqual(["1 300 www"]);

    const moved = manifest(
      { backend: "locked", ptr: true, records: { www: { A: ip(3) } } },
      { ttl: 60, records: { 9: { PTR: `nine.${zone}.` } } },
    );
    const locked = { ...bind.backend, key: freshKey("deploy") };
    declare({ ...moved, backends: { ...moved.backends, locked }, defaultBackend: "bind" });
    expect(await run("apply --yes --keep-going")).toMatchObject(failure(/held back/));
    expect(await ptrs()).toEqual(["1 300 www", "9 60 nine"]);
  });

  test("watch --zone repairs that zone's PTRs, and no others", async () => {
    const { apply, manifest, ptrs, ip, zone, reverse, file } = estate();
    await apply(
      manifest({ ptr: true, records: { www: { A: ip(1) } } }, { records: { 8: { PTR: "a.example.net." } } }),
    );
    await bind.nsupdate(reverse, `delete 1.${reverse}. PTR`, `delete 8.${reverse}. PTR`);
    const child = spawn(process.execPath, [CLI_PATH, "watch", "--repair", "--zone", zone, "-f", file], {
      env: { ...process.env, ...NOT_INHERITED },
    });
    await poll(async () => (await ptrs()).length > 0).finally(() => child.kill("SIGKILL"));
    expect(await ptrs()).toEqual(["1 300 www"]);
  });

  test("even on its first run, replaces neither another name's PTR nor a classless zone's CNAME", async () => {
    const { apply, run, declare, manifest, ptrs, ip, zone, reverse } = estate();
    const live = ["1 PTR old.example.net.", `2 PTR www.${zone}.`, `3 CNAME 3.0-26.${reverse}.`];
    await bind.nsupdate(reverse, ...live.map((line) => `add ${line.replace(" ", `.${reverse}. 60 `)}`));
    const www = (host, ofReverse?) => manifest({ ptr: true, records: { www: { A: ip(host) } } }, ofReverse);
    for (const [declared, fix] of [
      [www(1), /--overwrite to take it over, or set ptr: false/],
      [www(3), /declare the classless zone.*ptr: false on www/],
      [www(4, { records: { 4: { CNAME: "elsewhere.example.net." } } }), /declare the classless zone/],
      [www(4, { ignore: [{ types: ["PTR"] }] }), /ignore rule, or set ptr: false on www/],
    ]) {
      declare(declared);
      expect(await run("apply --yes")).toMatchObject(failure(fix));
    }
    await apply(www(2));
    expect(await ptrs()).toEqual(["1 60 old.example.net.", "2 300 www"]);
  });

  test("keeps the PTRs of its own values in a shared set", async () => {
    const { apply, run, declare, manifest, ptrs, ip } = estate();
    const share = (owner, ...hosts) =>
      manifest(
        { records: { www: { A: { values: hosts.map(ip), ptr: true, exclusive: false } } } },
        {},
        { owner },
      );
    await apply(share("one", 1));
    await apply(share("two", 2));
    declare(share("two", 1, 2));
    expect(await run("plan")).toMatchObject(failure(/PTR belongs to one.*ptr: false on www/s));
    await apply(share("one", 3));
    expect(await ptrs()).toEqual(["2 300 www", "3 300 www"]);
  });

  test("needs the reverse zone's rights, by the trusted manifest", async () => {
    const { run, declare, write, manifest, ptrs, ip, zone } = estate();
    const acl = [{ user: "alice", accessLevel: "Delete" }];
    const records = { www: { A: ip(1) } };
    for (const [ofReverse, status, held] of [
      [{}, 1, []],
      [{ acl }, 0, ["1 300 www"]],
    ]) {
      const trusted = write("trusted.yaml", manifest({ acl }, ofReverse));
      declare(manifest({ acl, ptr: true, records }, ofReverse));
      expect(await run(`apply --yes --zone ${zone} --as alice --policy-from ${trusted}`)).toMatchObject({
        status,
      });
      expect(await ptrs()).toEqual(held);
    }
  });

  test("is told both ways out, at the address's line", async () => {
    const { run, declare, manifest, ip, zone } = estate();
    const verdict = (records, ofReverse?) => {
      declare(manifest({ ptr: true, records }, ofReverse));
      return run("validate");
    };
    expect(await verdict({ a: { A: ip(1) }, b: { A: ip(1) } })).toMatchObject(
      failure(/yaml:\d+.*both a\..* and b\..*ptr: false on one.*own address/s),
    );
    expect(await verdict({ a: { A: "192.0.2.1" } })).toMatchObject(
      failure(/no reverse zone holds 192.0.2.1.*declare its reverse zone, or set ptr: false/s),
    );
    const byHand = (name) => verdict({ a: { A: ip(1) } }, { records: { 1: { PTR: name } } });
    expect(await byHand("b.example.net.")).toMatchObject(failure(/remove the PTR set.*or set ptr: false/));
    expect(await byHand(`a.${zone}.`)).toMatchObject({ status: 0 });
    expect(await verdict({ "*": { A: { values: ip(1), ptr: true } } })).toMatchObject(failure(/wildcard/));
    expect(await verdict({ a: { TXT: { values: "x", ptr: true } } })).toMatchObject(
      failure(/only A and AAAA/),
    );
    expect(await verdict({ a: { A: ip(1), ptr: true } })).toMatchObject(failure(/put it under a type/));
  });
});
