import { startBind } from "../support/bind";
import { startCloudflare } from "../support/cloudflare-double";
import { startRoute53Double } from "../support/route53-double";
import { scratch } from "../support/scratch";
import { startServe } from "../support/serve";
import { Workspace } from "./workspace";

const zone = "example.test";
const www = (more) => ({ www: ["RecordSet", { zone, name: "www", type: "A", ...more }] });
const running = [];
const started = async (server) => running[running.push(await server) - 1];
afterAll(() => Promise.all(running.map((server) => server.stop())));

/** Each program must be a change, and then none. */
async function converges(tf, programs, options?) {
  for (const program of programs) {
    const plan = await tf.plan(program, options);
    expect(plan.changes).not.toEqual({});
    await tf.apply(plan, options);
    expect((await tf.plan(program, options)).changes).toEqual({});
  }
}

test("a route follows the TTL of its set, though another has the lowest", async () => {
  const aws = await started(startRoute53Double(`${zone}.`));
  const routing = {
    a: { failover: "primary", ttl: 60, values: ["192.0.2.1"] },
    b: { failover: "secondary", values: ["192.0.2.2"] },
  };
  const tf = new Workspace(scratch(), { backends: { aws: aws.backend } });
  await converges(tf, [www({ routing }), www({ routing, ttl: "5m" }), www({ values: ["192.0.2.1"] }), {}]);
});

test("a set is proxied, and then plain again", async () => {
  const cloudflare = await started(startCloudflare({ [zone]: [] }));
  const values = ["192.0.2.1"];
  const tf = new Workspace(scratch(), { backends: { cf: cloudflare.backend } });
  await converges(tf, [www({ values }), www({ values, proxied: true }), www({ values, autoTtl: true }), {}]);
  expect(cloudflare.records(zone)).toEqual([]);
});

test("a group, a zone and a set are made through an endpoint", async () => {
  const bind = await started(startBind({ zones: [zone] }));
  const serve = await started(startServe({ backends: { bind: bind.backend } }));
  const { accessKey, secretKey } = await serve.user("ops", "--super");
  const tf = new Workspace(scratch(), { endpoint: serve.url, accessKey, secretKey });
  const governed = {
    group: ["Group", { name: "web", admins: ["ops"], email: "dns@example.test" }],
    zone: ["Zone", { name: zone, adminGroup: "web", email: "dns@example.test" }],
  };
  const programs = [www({ values: ["192.0.2.1"] }), www({ type: "CNAME", values: ["example.net."] })];
  await converges(
    tf,
    programs.map((program) => ({ ...governed, ...program })),
    { order: ["group", "zone", "www"] },
  );
  expect(await bind.dig(`www.${zone}`, "CNAME")).toEqual(["example.net."]);
});
