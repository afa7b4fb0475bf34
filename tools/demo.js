// `npm run demo`: the portal on a fresh copy of examples/portal, until Ctrl-C. Its arguments go to `serve`.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { cpSync, mkdtempSync, openSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { bin } = require("../package.json");
const { installAndBuild } = require("./build");
const { ROOT, ToolError, main, run } = require("./run");

const USERS = {
  admin: ["may do anything, and has a request to review", "--super"],
  "web-dev": ["may change some of example.com"],
  "data-dev": ["runs data.example.net, and is an outsider elsewhere"],
};

main(async () => {
  installAndBuild();
  const folder = mkdtempSync(join(tmpdir(), "dnsform-demo-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(ROOT, "examples/portal"), folder, { recursive: true });
  // The demo must stay out of a real store or server that the shell may name.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("DNSFORM_")),
  );
  const command = join(ROOT, bin.dnsform);
  const dnsform = (...args) => run(process.execPath, [command, ...args], { cwd: folder, env, stdio: "pipe" });
  const linkFor = (user) => JSON.parse(dnsform("user", "login", user, "--format", "json")).link;

  for (const [user, [, ...flags]] of Object.entries(USERS))
    dnsform("user", "create", user, "--email", `${user}@example.com`, ...flags);
  dnsform("apply", "--yes", "--comment", "Declare the zones");
  dnsform("sync");

  const log = join(folder, "serve.log");
  const serve = spawn(process.execPath, [command, "serve", "--listen", "0", ...process.argv.slice(2)], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", openSync(log, "w")],
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => serve.kill());
  const ended = once(serve, "close");
  try {
    await Promise.race([once(serve.stdout, "data"), ended]);
    if (serve.exitCode !== null) throw new ToolError(`serve did not start:\n${readFileSync(log, "utf8")}`);
    const requests = require("yaml").parse(readFileSync(join(folder, "requests.yaml"), "utf8"));
    for (const { user, ...request } of requests) await send(request, await signIn(linkFor(user)));

    const links = Object.entries(USERS).map(([user, [role]]) => `${user} ${role}:\n  ${linkFor(user)}\n`);
    console.log(`Open one of these links. Each signs you in once.\n\n${links.join("\n")}`);
    console.log(`The zone files are in ${join(folder, "live")}. Ctrl-C ends the demo, and removes them.`);
    await ended;
  } finally {
    serve.kill();
  }
});

/** Gives a function that calls the portal's procedures in the link's session. */
async function signIn(link) {
  const { origin, hash } = new URL(link);
  let cookie = "";
  const call = async (name, input) => {
    const headers = { "content-type": "application/json", "x-dnsform-portal": "1", cookie };
    const response = await fetch(`${origin}/ui/api/${name}`, {
      method: "POST",
      headers,
      body: JSON.stringify(input),
    });
    cookie ||= response.headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
    const { result, reasons } = await response.json();
    if (!response.ok) throw new ToolError(`the portal refused ${name}: ${reasons[0].message}`);
    return result;
  };
  await call("signInByLink", { token: hash.slice(1) });
  return call;
}

async function send({ ownerGroup, comments, rows }, call) {
  const groups = await call("groupChoices", {});
  const ownerGroupId = groups.find(({ name }) => name === ownerGroup).id;
  const draft = { ownerGroupId, comments, rows: rows.map((row) => ({ ttl: "", value: "", ...row })) };
  const { digest } = await call("previewRequest", draft);
  await call("sendRequest", { ...draft, digest });
}
