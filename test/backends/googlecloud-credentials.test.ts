import { join } from "node:path";
import { project } from "../cli/project";
import { cliProcess } from "../support/cli";
import { startCloudDnsDouble, TOKEN } from "../support/cloud-dns-double";
import { Reply, startJsonServer } from "../support/json-server";
import { scratch } from "../support/scratch";
import { startTinyproxy } from "../support/tinyproxy";

const REFRESH_TOKEN = "1//kept-secret";

let google, issuer, proxy;
beforeAll(async () => {
  google = await startCloudDnsDouble({ "example.test": [] });
  // Stands in for both the token service and a metadata server.
  issuer = await startJsonServer(
    () => new Reply(200, { access_token: TOKEN, expires_in: 3600 }, { "metadata-flavor": "Google" }),
  );
  proxy = await startTinyproxy();
});
afterAll(() => Promise.all([google.stop(), issuer.stop(), proxy.stop()]));
beforeEach(() => [google, issuer].forEach((server) => server.reset()));

/** In a process of its own, since the library reads the environment once, and loads ES modules. */
function planWith(credentials: string | undefined, env = {}) {
  const gcp = { ...google.backend, token: undefined };
  const { folder } = project({ backends: { gcp }, zones: { "example.test": {} } });
  const gcloud = scratch(credentials ? { "application_default_credentials.json": credentials } : {});
  const chain = {
    GOOGLE_APPLICATION_CREDENTIALS: undefined,
    CLOUDSDK_CONFIG: gcloud,
    GCE_METADATA_IP: undefined,
    GCE_METADATA_HOST: issuer.url,
    METADATA_SERVER_DETECTION: undefined,
  };
  return cliProcess(["plan", "-f", join(folder, "dnsform.yaml")], { cwd: folder, env: { ...chain, ...env } });
}

const login = () =>
  JSON.stringify({
    type: "external_account_authorized_user",
    client_id: "id",
    client_secret: "secret",
    refresh_token: REFRESH_TOKEN,
    token_url: `${issuer.url}/token`,
    quota_project_id: "billed",
  });
const throughProxy = () => ({
  ...Object.fromEntries(
    ["http_proxy", "HTTP_PROXY", "https_proxy", "HTTPS_PROXY"].map((name) => [name, proxy.url]),
  ),
  no_proxy: "",
  NO_PROXY: "",
});

test("gcloud's login gets one token, by way of the proxy", async () => {
  expect(await planWith(login(), throughProxy())).toMatchObject({ status: 0 });
  expect(issuer.requests).toMatchObject([{ body: expect.stringContaining("grant_type=refresh_token") }]);
  expect(proxy.log()).toContain(`POST ${issuer.url}/token`);
  expect(google.requests.at(-1).headers["x-goog-user-project"]).toBe("billed");
});

test("a machine's metadata server is asked without the proxy", async () => {
  const before = proxy.log().length;
  expect(await planWith(undefined, throughProxy())).toMatchObject({ status: 0 });
  expect(issuer.requests.at(-1).path).toMatch(/service-accounts\/default\/token$/);
  expect(proxy.log().slice(before)).not.toContain(new URL(issuer.url).host);
});

test("credentials that are revoked or damaged get a fix, and are not shown", async () => {
  issuer.fault = () => new Reply(400, { error: "invalid_grant", error_description: "revoked" });
  const [revoked, damaged] = await Promise.all([planWith(login()), planWith(`{"key": kept-secret}`)]);
  expect(revoked.stderr).toMatch(/invalid_grant.*application-default login/s);
  expect(damaged.stderr).toMatch(/not JSON/);
  expect(revoked.stderr + damaged.stderr).not.toContain("kept");
  expect(google.requests).toEqual([]);
});

test("a library that is not installed gets the command that installs it", async () => {
  jest.doMock("google-auth-library", () => jest.requireActual("./not-installed"));
  const gcp = { ...google.backend, token: undefined };
  const { stderr } = await project({ backends: { gcp }, zones: { "example.test": {} } }).run("plan");
  expect(stderr).toContain("npm install google-auth-library");
});
