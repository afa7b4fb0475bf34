import { once } from "node:events";
import { createServer } from "node:https";
import { text } from "node:stream/consumers";
import { project } from "../cli/project";
import { AZURE_TOKEN, startAzure } from "../support/azure-double";
import { makeAuthority, pemOf, trust } from "../support/certificates";
import { startJsonServer } from "../support/json-server";
import { LOOPBACK } from "../support/ports";
import { startTinyproxy } from "../support/tinyproxy";

// Whatever the library may come to ask for, only the tests' servers are asked.
jest.mock("../../provider/base/http-fetch", () => {
  const { httpFetch } = jest.requireActual("../../provider/base/http-fetch");
  return {
    httpFetch: (url, request) =>
      url.hostname === "127.0.0.1" ? httpFetch(url, request) : Promise.reject(new Error(`not asking ${url}`)),
  };
});

const SECRET = "the-client-secret";
const original = { ...process.env };
const grants = [];
let azure, proxy, signIn, authorityHost;

beforeAll(async () => {
  [azure, proxy] = await Promise.all([startAzure({ "a.test": [], "b.test": [] }), startTinyproxy()]);
  const authority = makeAuthority("sign-in");
  trust(authority.ca);
  signIn = createServer(pemOf(authority.issue("login", `IP:${LOOPBACK}`)), async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const answer = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    const url = `${authorityHost}/adfs`;
    if (request.method === "GET")
      return answer(200, {
        issuer: url,
        authorization_endpoint: url,
        token_endpoint: `${url}/token`,
        jwks_uri: url,
      });
    grants.push(form);
    if (form.client_secret === SECRET) return answer(200, { access_token: AZURE_TOKEN, expires_in: 3600 });
    answer(401, {
      error: "invalid_client",
      error_description: "AADSTS7000215: Invalid client secret provided.",
    });
  });
  await once(signIn.listen(0, LOOPBACK), "listening");
  authorityHost = `https://${LOOPBACK}:${signIn.address().port}`;
});
afterEach(() => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, original);
});
afterAll(async () => {
  jest.restoreAllMocks();
  signIn.close().closeAllConnections();
  await Promise.all([azure.stop(), proxy.stop()]);
});

function planWith(env) {
  // Only Resource Manager is reached directly.
  const direct = new URL(azure.url).host;
  Object.assign(process.env, { https_proxy: proxy.url, http_proxy: proxy.url, no_proxy: direct, ...env });
  const zones = { "a.test": { records: {} }, "b.test": { records: {} } };
  return project({ backends: { az: { ...azure.backend, token: undefined } }, zones }).run("plan");
}

/** The tenant `adfs` is one whose authority the library does not check with Microsoft. */
const principal = (secret) => ({
  AZURE_TOKEN_CREDENTIALS: "EnvironmentCredential",
  AZURE_AUTHORITY_HOST: authorityHost,
  AZURE_TENANT_ID: "adfs",
  AZURE_CLIENT_ID: "deploy",
  AZURE_CLIENT_SECRET: secret,
});

test("a service principal signs in once, through the proxy, for the endpoint's scope", async () => {
  expect(await planWith(principal(SECRET))).toMatchObject({ status: 0 });
  expect(grants).toMatchObject([
    { client_id: "deploy", scope: expect.stringContaining(`${azure.url}/.default`) },
  ]);
  expect(proxy.log()).toContain(`CONNECT ${new URL(authorityHost).host}`);
});

test("a wrong secret is explained, and not shown", async () => {
  const { status, stderr } = await planWith(principal("a-wrong-secret"));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/no access token.*AADSTS7000215.*az login/s)]);
  expect(stderr).not.toContain("a-wrong-secret");
});

test("a managed identity's service is asked directly", async () => {
  const identity = await startJsonServer(() => ({
    access_token: AZURE_TOKEN,
    expires_on: Math.round(Date.now() / 1000) + 3600,
  }));
  const result = await planWith({
    AZURE_TOKEN_CREDENTIALS: "ManagedIdentityCredential",
    AZURE_POD_IDENTITY_AUTHORITY_HOST: identity.url,
  }).finally(identity.stop);
  expect([result.status, identity.requests.length]).toEqual([0, 1]);
  expect(proxy.log()).not.toContain(new URL(identity.url).host);
});

test("without @azure/identity, the error gives the install command", async () => {
  jest.doMock("@azure/identity", () => {
    throw Object.assign(new Error("Cannot find module"), { code: "MODULE_NOT_FOUND" });
  });
  expect((await planWith({})).stderr).toContain("npm install @azure/identity");
});
