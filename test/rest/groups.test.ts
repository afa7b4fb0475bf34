import { startServe } from "../support/serve";

let serve;
let founder;
let member;
let outsider;
beforeAll(async () => {
  serve = await startServe({ policy: { emailDomains: ["example.test"] } });
  [founder, member, outsider] = await Promise.all(
    ["founder", "member", "outsider"].map((name) => serve.user(name)),
  );
});
afterAll(() => serve.stop());

const create = (name, more = {}) =>
  founder.call("POST", "/groups", {
    name,
    email: "team@example.test",
    members: [{ id: member.id }],
    admins: [],
    ...more,
  });

test("a group's founder is its admin, and only admins change it", async () => {
  const { body: group } = await create("ops");
  const path = `/groups/${group.id}`;
  expect(group.admins).toEqual([{ id: founder.id }]);
  expect((await member.call("PUT", path, { ...group, admins: [{ id: member.id }] })).status).toBe(403);
  expect((await founder.call("PUT", path, { ...group, id: "other" })).status).toBe(400);
  expect((await founder.call("PUT", path, { ...group, name: "sre" })).body).toMatchObject({
    id: group.id,
    name: "sre",
  });
  expect(
    (await member.call("GET", `${path}/activity`)).body.changes.map(
      ({ groupChangeMessage }) => groupChangeMessage,
    ),
  ).toEqual(["Group name changed to 'sre'.", "Group Created."]);
  expect((await outsider.call("GET", `${path}/activity`)).status).toBe(403);
  expect((await founder.call("DELETE", path)).body.status).toBe("Deleted");
  expect((await founder.call("GET", path)).status).toBe(404);
});

test("bad groups are refused, and the others are listed in pages", async () => {
  for (const name of ["b", "a", "c"]) await create(`page-${name}`);
  const refusals = [
    await create("PAGE-A"),
    await create(" "),
    await create("d", { email: "d@elsewhere.test" }),
    await create("d", { members: [{ id: "nobody" }] }),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([409, 400, 400, 404]);
  const first = (await member.call("GET", "/groups?maxItems=2")).body;
  const second = (await member.call("GET", `/groups?maxItems=2&startFrom=${first.nextId}`)).body;
  expect([...first.groups, ...second.groups].map(({ name }) => name)).toEqual(["page-a", "page-b", "page-c"]);
  expect(second.nextId).toBeUndefined();
  expect((await outsider.call("GET", "/groups")).body.groups).toEqual([]);
});
