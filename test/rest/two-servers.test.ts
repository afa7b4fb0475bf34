import { startBind } from "../support/bind";
import { poll } from "../support/poll";
import { startPostgres } from "../support/postgres";
import { signedCall, startServe } from "../support/serve";

const CHANGES = 5000;
const CLIENTS = 16;
const ZONES = ["a.test", "b.test"];

test("two servers on one PostgreSQL take 5,000 changes while one is killed: each is applied once", async () => {
  process.env.DNSFORM_ENCRYPTION_KEY = "a key for this test";
  const [bind, postgres] = await Promise.all([startBind({ zones: ZONES }), startPostgres()]);
  const store = await postgres.newDatabase();
  const start = () =>
    startServe({ backends: { bind: bind.backend } }, { store, flags: ["--rate-limit", "100000"] });
  const [survivor, victim] = await Promise.all([start(), start()]);
  try {
    const user = await survivor.user("team");
    const members = [{ id: user.id }];
    const group = (
      await user.call("POST", "/groups", {
        name: "team",
        email: "team@example.test",
        members,
        admins: members,
      })
    ).body;
    const zones = [];
    for (const name of ZONES)
      zones.push(
        (await user.call("POST", "/zones", { name, email: "team@example.test", adminGroupId: group.id })).body
          .zone,
      );

    const [accepted, unanswered] = [[], []];
    let next = 0;
    const client = async (_, index) => {
      let server = index % 2 === 0 ? survivor : victim;
      while (accepted.length < CHANGES) {
        const number = next++;
        if (number === CHANGES / 2) void victim.stop("SIGKILL");
        const zone = zones[number % zones.length];
        const record = {
          zoneId: zone.id,
          name: `h${number}`,
          type: "A",
          ttl: 60,
          records: [{ address: "192.0.2.1" }],
        };
        const answer = await signedCall(
          server.url,
          user,
          "POST",
          `/zones/${zone.id}/recordsets`,
          record,
        ).catch(() => undefined);
        if (answer) expect(answer.status).toBe(202);
        else server = survivor;
        (answer ? accepted : unanswered).push(`h${number}.${zone.name}`);
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    await poll(
      async () =>
        /^dnsform_queue_age_seconds 0$/m.test(
          (await signedCall(survivor.url, undefined, "GET", "/metrics/prometheus")).body,
        ),
      120_000,
    );

    const live = (await Promise.all(ZONES.map((zone) => bind.axfr(zone))))
      .flat()
      .map((line) => line.split(" ")[0])
      .filter((name) => /^h\d/.test(name));
    expect(live.filter((name) => !unanswered.includes(name)).sort()).toEqual(accepted.sort());

    const reported = [];
    for (const zone of zones) {
      for (let from = ""; from !== undefined;) {
        const { body } = await user.call(
          "GET",
          `/zones/${zone.id}/recordsetchanges${from && `?startFrom=${from}`}`,
        );
        reported.push(
          ...body.recordSetChanges.filter(
            ({ changeType, recordSet }) => changeType === "Create" && /^h\d/.test(recordSet.name),
          ),
        );
        from = body.nextId;
      }
    }
    expect(reported.map(({ status }) => status)).toEqual(live.map(() => "Complete"));

    const { changes } = JSON.parse(
      (
        await survivor.command(
          "history",
          "--user",
          "team",
          "--type",
          "A",
          "--limit",
          "20000",
          "--format",
          "json",
        )
      ).stdout,
    );
    const written = changes.filter(({ status, origin }) => status !== "Failed" && origin === "edit");
    expect(written.map(({ name }) => name).sort()).toEqual(live.sort());
  } finally {
    await Promise.all([survivor.stop(), victim.stop()]);
    await Promise.all([bind.stop(), postgres.stop()]);
  }
}, 600_000);
