import { join } from "node:path";
import { poll } from "../support/poll";
import { freePort, LOOPBACK } from "../support/ports";
import { startPostgres } from "../support/postgres";
import { run } from "../support/pulumi";
import { signedCall } from "../support/serve";
import {
  brief,
  commandIn,
  copyProject,
  DATA,
  readJson,
  replaceIn,
  startPinnedBind,
  zoneFile,
} from "./golden";

const USERS = readJson("store-1/users.json");
const BATCHES = "/zones/batchrecordchanges";
const REVERSE = "2.0.192.in-addr.arpa";

// The tests of one store are one story, and run in order.
describe.each(["sqlite", "postgres"])("a %s store of format 1", (kind) => {
  const answers = readJson(`store-1/${kind}-answers.json`);
  const zoneId = (name) => answers.http["/zones"].zones.find((zone) => zone.name === name).id;
  const groupId = (name) => answers.http["/groups"].groups.find((group) => group.name === name).id;
  const batchPath = (comments) =>
    `${BATCHES}/${answers.http[`${BATCHES}?ignoreAccess=true`].batchChanges.find((batch) => batch.comments === comments).id}`;
  const setsPath = (zone) => `/zones/${zoneId(zone)}/recordsets`;
  const setPath = (zone, name) =>
    `${setsPath(zone)}/${answers.http[setsPath(zone)].recordSets.find((set) => set.name === name).id}`;
  const oldBatch = (comment) =>
    answers.commands["history --limit 1000"].changes.find((change) => change.comment === comment).batch;

  let folder, dnsform, bind, postgres, serve, api;
  beforeAll(async () => {
    folder = copyProject("store-1", { sqlite: kind === "sqlite" });
    bind = await startPinnedBind(readJson("store-1/bind.json"));
    dnsform = commandIn(folder, kind === "postgres" ? await loadDump() : {});
    serve = dnsform.start("serve", "--listen", "0");
    await poll(() => expect(serve.printed()).toMatch(/http:.*\n/));
    [api] = /http:\S+/.exec(serve.printed());
  });
  afterAll(async () => {
    await serve?.stop();
    await Promise.all([bind?.stop(), postgres?.stop()]);
  });

  async function loadDump() {
    postgres = await startPostgres();
    const url = await postgres.newDatabase();
    await run("psql", ["-X", "-v", "ON_ERROR_STOP=1", "-f", join(DATA, "store-1/postgres.sql"), url], folder);
    return { DNSFORM_STORE: url, DNSFORM_ENCRYPTION_KEY: "throwaway test key of the golden store" };
  }

  const call = (name, method, path, body?) =>
    signedCall(
      api,
      USERS.find(({ userName }) => userName === name),
      method,
      path,
      body,
    );
  const get = async (path) => (await call("chief", "GET", path)).body;
  const accepted = async (...request: Parameters<typeof call>) =>
    expect(await call(...request)).toMatchObject({ status: 202 });
  const reaches = (path, expected) => poll(async () => expect(await get(path)).toMatchObject(expected));

  test("the commands list the users and the history that the release listed", async () => {
    for (const [command, printed] of Object.entries(answers.commands))
      expect({ [command]: await dnsform.json(...command.split(" ")) }).toMatchObject({ [command]: printed });
  });

  test("the API lists the groups, zones, rules, sets, batches and changes that the release listed", async () => {
    for (const [path, body] of Object.entries(answers.http))
      expect({ [path]: await get(path) }).toMatchObject({ [path]: body });
  });

  test("each user's keys still sign, but for the locked one's", async () => {
    for (const { userName, locked } of USERS)
      expect([userName, (await call(userName, "GET", "/zones")).status]).toEqual([
        userName,
        locked ? 403 : 200,
      ]);
  });

  test("the stored rules decide who may write", async () => {
    const set = { zoneId: zoneId("api.test."), name: "new", ttl: 300 };
    const address = { ...set, type: "A", records: [{ address: "192.0.2.13" }] };
    expect((await call("bob", "POST", setsPath("api.test."), address)).status).toBe(403);
    await accepted("bob", "POST", setsPath("api.test."), {
      ...set,
      type: "TXT",
      records: [{ text: "by rule" }],
    });
  });

  test("the next plan is empty", async () => {
    expect((await dnsform.json("plan")).changes).toEqual([]);
  });

  test("the queue is still paused, and its jobs are applied once it resumes", async () => {
    expect(await get("/status")).toMatchObject({ processingDisabled: true });
    expect(await bind.dig("queued.own.test", "TXT")).toEqual([]);

    await call("chief", "POST", "/status?processingDisabled=false");
    await reaches(batchPath("Queued batch"), { status: "Complete" });
    await reaches(setPath("example.test.", "blog"), {
      recordSet: { status: "Active", recordSetGroupChange: { ownershipTransferStatus: "PendingReview" } },
    });
    await reaches(
      `/recordsetchange/history?zoneId=${zoneId("own.test.")}&fqdn=queued.own.test.&recordType=TXT`,
      { recordSetChanges: [{ status: "Complete" }] },
    );
    expect(await bind.dig("queued.own.test", "TXT")).toEqual(['"from the queue"']);
    expect(zoneFile(folder, "example.test")).toContain("queued.example.test. 300 A 192.0.2.50");
    await poll(() =>
      expect(zoneFile(folder, "api.test")).toEqual([
        "api.test. 3600 NS ns1.example.test.",
        "app.api.test. 300 A 192.0.2.12",
        'new.api.test. 300 TXT "by rule"',
        "one.api.test. 300 A 192.0.2.31",
      ]),
    );
  });

  test.each(["shop", "blog"])("the owner of %s can grant the request for it", async (name) => {
    const path = setPath("example.test.", name);
    const recordSetGroupChange = {
      ownershipTransferStatus: "ManuallyApproved",
      requestedOwnerGroupId: groupId("apps"),
    };
    const { recordSet } = await get(path);
    expect(recordSet.ownerGroupId).toBe(groupId("web"));
    await accepted("bob", "PUT", path, { ...recordSet, recordSetGroupChange });
    await reaches(path, {
      recordSet: { status: "Active", ownerGroupId: groupId("apps"), records: recordSet.records },
    });
  });

  test("the batch under review can be approved, and the scheduled one cancelled", async () => {
    await accepted("reviewer", "POST", `${batchPath("Batch under review")}/approve`, {});
    await reaches(batchPath("Batch under review"), {
      status: "Complete",
      approvalStatus: "ManuallyApproved",
    });
    expect(zoneFile(folder, "example.test")).toContain("review.example.test. 300 A 192.0.2.41");
    expect(await bind.dig("reviewed.own.test", "A")).toEqual(["192.0.2.42"]);

    expect((await call("reviewer", "POST", `${batchPath("Scheduled batch")}/approve`, {})).status).toBe(403);
    expect((await call("carol", "POST", `${batchPath("Scheduled batch")}/cancel`)).body.status).toBe(
      "Cancelled",
    );
  });

  test("the encrypted connection signs transfers and updates", async () => {
    await bind.nsupdate("own.test", "add outside.own.test 300 A 192.0.2.82");
    await accepted("carol", "POST", `/zones/${zoneId("own.test.")}/sync`);
    expect((await get(setsPath("own.test."))).recordSets.map(({ name }) => name)).toContain("outside");

    await accepted("carol", "DELETE", setPath("own.test.", "legacy"));
    await poll(async () => (await call("carol", "GET", setPath("own.test.", "legacy"))).status === 404);
    expect(await bind.dig("legacy.own.test", "A")).toEqual([]);
  });

  test("a sync settles the batch that a killed run left open, and finds the stored sets right", async () => {
    const { changes } = await dnsform.json("sync");
    expect(changes.filter(({ type }) => type !== "SOA")).toEqual([]);
    expect(
      (await dnsform.json("history", "--batch", oldBatch("Killed and left open"))).changes,
    ).toMatchObject([{ name: `61.${REVERSE}.`, status: "Complete", batchStatus: "Complete" }]);
  });

  test("watch carries on from its last run", async () => {
    const port = await freePort();
    const watch = dnsform.start("watch", "--metrics", String(port));
    await poll(async () => {
      const metrics = await (await fetch(`http://${LOOPBACK}:${port}/metrics`)).text();
      expect(metrics.match(/^dnsform_watch_zone_up.* 1$/gm)).toHaveLength(2);
      expect(metrics.match(/^dnsform_watch_drifted_record_sets.* 0$/gm)).toHaveLength(2);
    }).finally(watch.stop);
  });

  test("the manifest still owns what it declared, and nothing else", async () => {
    const manifest = join(folder, "dnsform.yaml");
    replaceIn(manifest, /.*opaque.*\n/, "");
    replaceIn(manifest, /.*user: carol.*\n/, "");
    expect((await dnsform.json("apply", "--yes")).changes.map(brief).sort()).toEqual([
      "delete aclRule example.test.",
      "delete opaque.example.test. TYPE65280",
    ]);
  });

  test("an old batch file and an old apply can be rolled back", async () => {
    await dnsform.json("rollback", oldBatch("Batch file"), "--yes");
    await dnsform.json("rollback", oldBatch("Second apply"), "--yes");
    expect(await bind.dig(`7.${REVERSE}`, "PTR")).toEqual([]);
    expect(zoneFile(folder, "example.test")).toEqual([
      "blog.example.test. 300 A 192.0.2.21",
      "example.test. 3600 MX 10 mail.example.test.",
      "example.test. 3600 NS ns1.example.test.",
      'example.test. 3600 TXT "v=spf1 mx -all"',
      "mail.example.test. 3600 A 192.0.2.25",
      "ns1.example.test. 3600 A 192.0.2.53",
      "old.example.test. 3600 CNAME www.example.test.",
      "queued.example.test. 300 A 192.0.2.50",
      "review.example.test. 300 A 192.0.2.41",
      "shop.example.test. 300 A 192.0.2.20",
      "www.example.test. 3600 AAAA 2001:db8::1",
      "www.example.test. 60 A 192.0.2.1",
      'xn--caf-dma.example.test. 3600 TXT "a=1" "b=\\"2\\""',
    ]);
  });
});
