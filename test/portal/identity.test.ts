import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { startOidc } from "../support/oidc";
import { poll } from "../support/poll";
import { freePort, LOOPBACK } from "../support/ports";
import { signedCall } from "../support/serve";
import { startSlapd } from "../support/slapd";
import { checkPage } from "./browser";
import { portalWorld } from "./world";

const HOSTILE = "<img src=x onerror=alert(1)>";

let slapd, oidc, unit;
const world = portalWorld(async () => {
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  [slapd, oidc] = await Promise.all([startSlapd(), startOidc(url)]);
  unit = await slapd.newUnit();
  await unit.add("jane", { givenName: HOSTILE, mail: "jane@example.test" });
  await unit.add("dana");
  return { flags: ["--listen", String(port)], signIn: { url, ldap: unit.settings, oidc: oidc.settings } };
});
afterAll(() => Promise.all([slapd?.stop(), oidc?.stop()]));

const button = (within, name) => within.getByRole("button", { name, exact: true });
const confirm = (page, name) => button(page.getByRole("dialog"), name).click();

async function stranger(path) {
  const page = await world.browser.newPage();
  await page.goto(`${world.serve.url}/ui${path}`);
  await page.getByLabel("User name").waitFor();
  return page;
}

async function type(page, ...texts) {
  for (const text of texts)
    await (/^(Tab|Enter)$/.test(text) ? page.keyboard.press(text) : page.keyboard.type(text));
}

let jane;

test("a newcomer signs in by keyboard, and lands on the page that they asked for", async () => {
  jane = await stranger("/account?from=mail");
  await type(jane, "Jane", "Tab", "jane", "Enter");
  await jane.getByRole("alert").getByText("The name or the password is wrong.").waitFor();
  await checkPage(jane, "sign-in-wrong");
  await type(jane, "-secret", "Enter");
  await jane.getByText(`${HOSTILE} Example`).waitFor();
  expect(jane.url()).toBe(`${world.serve.url}/ui/account?from=mail`);
  expect(await jane.evaluate("document.cookie")).toBe("");
  await checkPage(jane, "account-new");
});

test("single sign-on comes back to the page that was asked for, also after a refusal", async () => {
  const page = await stranger("/account?from=chat");
  for (const claims of ["", JSON.stringify({ sub: "1", preferred_username: "ann" })]) {
    await button(page, "Continue with single sign-on").click();
    await page.getByLabel("Claims").fill(claims);
    await type(page, "Enter");
    await page
      .getByText(claims ? "Your groups" : "The sign-in was cancelled")
      .first()
      .waitFor();
  }
  expect(page.url()).toBe(`${world.serve.url}/ui/account?from=chat`);
  await page.goto(`${world.serve.url}/ui/admin`);
  await page.getByText("This is only for super users and support users.").waitFor();
  await button(page, "Sign out").click();
  await page.getByLabel("Password").waitFor();
});

test("new keys are shown once, can be downloaded, and replace the old ones", async () => {
  const page = await world.visit("mel", "/account");
  await page.getByRole("link", { name: "web", exact: true }).waitFor();
  await button(page, "Make new keys").click();
  await confirm(page, "Replace my keys");
  const [download] = await Promise.all([page.waitForEvent("download"), confirm(page, "Download")]);
  await checkPage(page, "account-keys");
  const saved = parseEnv(readFileSync(await download.path(), "utf8"));
  const keys = { accessKey: saved.DNSFORM_ACCESS_KEY, secretKey: saved.DNSFORM_SECRET_KEY };
  expect((await signedCall(saved.DNSFORM_ENDPOINT, keys, "GET", "/zones")).status).toBe(200);
  expect((await world.keys.mel.call("GET", "/zones")).status).toBe(401);
  await confirm(page, "Done");
  await page.getByText(keys.accessKey).waitFor();
  expect(await page.content()).not.toContain(keys.secretKey);
});

test("a super user sets a role and locks a user, whose open page asks to sign in, but cannot lock themselves", async () => {
  const page = await world.visit("sue", "/admin");
  await button(page, "Set role: jane").click();
  await page.getByLabel("Role", { exact: true }).selectOption("Support user");
  await checkPage(page, "admin-role");
  await confirm(page, "Set role");
  await page.getByText("jane is now a support user.").waitFor();

  await jane.goto(`${world.serve.url}/ui/admin`);
  await button(jane, "Lock: otto").press("Enter");
  await jane.getByRole("dialog").getByText("Only a super user may change users.").waitFor();
  await confirm(jane, "Close");

  await button(page, "Lock: jane").click();
  await confirm(page, "Lock");
  await button(page, "Unlock: jane").waitFor();
  await checkPage(page, "admin-users");
  await jane.getByRole("link", { name: "Queue" }).click();
  await jane.getByRole("heading", { name: "Sign in to dnsform" }).waitFor();

  await button(page, "Lock: sue").press("Enter");
  await page.getByRole("dialog").getByText("You cannot lock yourself").waitFor();
  await confirm(page, "Close");

  await page.getByLabel("Search users").fill("JANE@");
  await poll(async () => (await page.getByRole("row").count()) === 2);
  await page.getByRole("link", { name: "jane" }).click();
  await page.getByText("Role: User → Support user").waitFor();
  expect(await page.locator("td[data-title=By]").allTextContents()).toEqual([
    "sue",
    "sue",
    "Their own sign-in",
  ]);
  await checkPage(page, "admin-changes");
});

test("an account that was there before becomes a person's once it is invited", async () => {
  const dana = await stranger("/account");
  await type(dana, "dana", "Tab", "dana-secret", "Enter");
  await dana.getByText("ask a super user to invite you").waitFor();
  const page = await world.visit("sue", "/admin");
  await button(page, "Invite: dana").click();
  await confirm(page, "Invite");
  await button(page, "Uninvite: dana").waitFor();
  await type(dana, "Enter");
  await dana.getByRole("link", { name: "db", exact: true }).waitFor();
});

test("a support user pauses the queue, sees what waits, and resumes it", async () => {
  const page = await world.visit("rita", "/admin/queue");
  await button(page, "Pause").click();
  await confirm(page, "Pause");
  await button(page, "Resume").waitFor();
  const changes = [
    {
      changeType: "Add",
      inputName: "held.example.test",
      type: "A",
      ttl: 60,
      record: { address: "192.0.2.77" },
    },
  ];
  expect((await world.keys.olive.call("POST", "/zones/batchrecordchanges", { changes })).status).toBe(202);
  await page.getByText("Create held.example.test. A").waitFor();
  await checkPage(page, "admin-queue");
  expect(await world.bind.dig("held.example.test", "A")).toEqual([]);
  await button(page, "Resume").click();
  await confirm(page, "Resume");
  await page.getByText("Nothing is waiting").waitFor();
  expect(await world.bind.dig("held.example.test", "A")).toEqual(["192.0.2.77"]);
});
