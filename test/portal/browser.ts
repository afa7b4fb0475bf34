import { mkdirSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { chromium } from "playwright-core";
import { commandFolders } from "../../tools/debian";
import { folderOf } from "../../tools/run";

/** It draws no window, tabs or address bar, which take half of the full browser's time. */
const SHELL = "chromium-headless-shell";
const FLAGS = [
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-proxy-server",
  "--disable-gpu",
  "--disable-quic",
];
const DESK = { width: 1280, height: 800 };
const PHONE = { width: 375, height: 740 };
/** A folder for a screenshot of every page that is checked. */
const SHOTS = process.env.PORTAL_SHOTS;

/** Debian's Chromium, which can reach loopback alone. A page's uncaught error or breach of its policy fails the test. */
export async function startBrowser() {
  const executablePath = process.env.CHROMIUM ?? join(folderOf(SHELL, commandFolders()), SHELL);
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const faults = [];
  async function newPage() {
    const context = await browser.newContext({ viewport: DESK, timezoneId: "UTC", locale: "en-GB" });
    context.setDefaultTimeout(30_000);
    const page = await context.newPage();
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
    return page;
  }
  return {
    newPage,
    /** A page of its own, signed in to `serve` as this user by a one-time link. */
    async signIn(serve, userName) {
      const { stdout } = await serve.command(
        "user",
        "login",
        userName,
        "--url",
        serve.url,
        "--format",
        "json",
      );
      const page = await newPage();
      await page.goto(JSON.parse(stdout).link);
      await page.getByRole("button", { name: "Sign out" }).waitFor();
      return page;
    },
    expectNoFaults: () => expect(faults.splice(0)).toEqual([]),
    stop: () => browser.close(),
  };
}

/** Runs axe on the page as it stands: at a desk in the light, and on a phone in the dark, where nothing may stick out. */
export async function checkPage(page, name) {
  await page.getByText("Loading…").first().waitFor({ state: "detached" });
  for (const [look, size, colorScheme] of [
    ["phone", PHONE, "dark"],
    ["desk", DESK, "light"],
  ]) {
    await Promise.all([page.setViewportSize(size), page.emulateMedia({ colorScheme })]);
    if (SHOTS) {
      mkdirSync(SHOTS, { recursive: true });
      await page.screenshot({ path: join(SHOTS, `${name}-${look}.png`), fullPage: true });
    }
    // The builder would send and compile all of axe for each run.
    const axeSource = (await page.evaluate("'axe' in window")) ? ";" : undefined;
    const { violations } = await new AxeBuilder({ page, axeSource })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    const sticksOut = await page.evaluate(
      "[document.documentElement, ...document.querySelectorAll('dialog')].some((box) => box.scrollWidth > box.clientWidth)",
    );
    expect({ name, look, found, sticksOut }).toEqual({ name, look, found: [], sticksOut: false });
  }
}
