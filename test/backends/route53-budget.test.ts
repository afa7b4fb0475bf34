import timers from "node:timers/promises";
import { Api, TIMING } from "../../provider/backends/route53/api";
import { parseName } from "../../provider/dns/name";
import { useFakeCredentials } from "../support/moto";
import { openRoute53 } from "../support/open-route53";
import { expectPlanWithinBudget } from "../support/request-budget";
import { startRoute53Double } from "../support/route53-double";

test("a plan of 400 zones takes little over a request a zone", async () => {
  await expectPlanWithinBudget(async (zones) => {
    const aws = await startRoute53Double("example.test.");
    for (const [zone, lines] of Object.entries(zones)) aws.addZone(`${zone}.`, lines);
    return aws;
  });
});

describe("in an account of 400 zones", () => {
  const NAMES = Array.from({ length: 400 }, (_, index) => `z${1000 + index}.test.`);
  const vpc = { id: "vpc-1", region: "eu-west-1" };
  let aws: Awaited<ReturnType<typeof startRoute53Double>>;
  let ids: string[];
  beforeEach(async () => {
    aws = await startRoute53Double("zz.test.");
    ids = NAMES.map((name) => aws.addZone(name, [], vpc.id));
  });
  afterEach(() => aws.stop());
  const open = (name, settings = {}) => openRoute53({ ...aws.backend, ...settings }, parseName(name));
  const idsOf = (names, settings = {}) =>
    Promise.all(names.map(async (name) => (await open(name, settings).hostedZone!())?.id));

  test("one zone takes one look-up", async () => {
    await open(NAMES[7]).readZone();
    expect(aws.requests).toEqual(["find", "list"]);
  });

  test("all of a VPC's zones take a few requests, even from the last to the first", async () => {
    expect(await idsOf(NAMES.toReversed(), { vpc })).toEqual(ids.toReversed());
    expect(aws.requests.length).toBeLessThan(20);
  });

  test("a VPC's zones are found without the right to list them", async () => {
    aws.fault = (operation) => (operation === "inVpc" ? { status: 403, code: "AccessDenied" } : undefined);
    expect(await idsOf(NAMES.slice(0, 6), { vpc })).toEqual(ids.slice(0, 6));
    expect(aws.count("inVpc")).toBe(1);
  });

  test("a name whose zones are on two pages is still ambiguous", async () => {
    aws.addZone(NAMES[99]);
    await idsOf([NAMES[0]]);
    await expect(idsOf([NAMES[99]])).rejects.toThrow("several hosted zones");
  });

  test.each([
    [{ private: false }, undefined],
    [{ vpc: { ...vpc, id: "vpc-2" } }, "vpc-2"],
  ])("an earlier page does not hide a new zone from %j", async (settings, inVpc) => {
    expect(await idsOf([NAMES[0]], settings)).toEqual([undefined]);
    const id = aws.addZone(NAMES[1], [], inVpc);
    expect(await idsOf([NAMES[1]], settings)).toEqual([id]);
  });
});

describe("requests, on a clock that stands still,", () => {
  afterEach(() => jest.restoreAllMocks());
  /** The pauses before twelve requests, of which none is sent. */
  async function pauses(...settings) {
    useFakeCredentials();
    jest.spyOn(performance, "now").mockReturnValue(0);
    const sleep = jest.spyOn(timers, "setTimeout").mockResolvedValue(undefined);
    const apis = settings.map((more) => new Api({ type: "route53", ...more }, TIMING));
    for (let index = 0; index < 12; index++) await apis[index % apis.length].ask("wait", async () => index);
    return sleep.mock.calls.map(([ms]) => ms);
  }

  test("begin five a second for all the backends of an account", async () => {
    expect(await pauses({}, { private: true })).toEqual([1050, 1050, 1050, 1050, 1050, 2100, 2100]);
  });

  test("do not wait for an emulator on this machine", async () => {
    expect(await pauses({ endpoint: "http://127.0.0.1:1" })).toEqual([]);
  });
});
