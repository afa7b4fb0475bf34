import { checkPage } from "./browser";
import { portalWorld } from "./world";

const world = portalWorld();

test("/ leads to the sign-in page, and a link signs a user in", async () => {
  const stranger = await world.browser.newPage();
  await stranger.goto(world.serve.url);
  await stranger.getByRole("heading", { name: "Sign in to dnsform" }).waitFor();
  await checkPage(stranger, "sign-in");

  const page = await world.visit("otto", "/nowhere");
  await page.getByRole("heading", { name: "Not found" }).waitFor();
  await checkPage(page, "not-found");
});
