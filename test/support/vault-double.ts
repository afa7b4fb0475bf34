import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { LOOPBACK } from "./ports";

const TOKEN = "test";
const PREFIX = "vault:v1:";

/** The two calls of Vault's transit engine with which Pulumi wraps a stack's key. Pulumi itself encrypts the secrets. */
const CALLS = {
  "/v1/transit/encrypt/test": ({ plaintext }) => ({ ciphertext: PREFIX + plaintext }),
  "/v1/transit/decrypt/test": ({ ciphertext }) => ({ plaintext: ciphertext.slice(PREFIX.length) }),
};

const server = createServer(async (request, response) => {
  const call = request.headers["x-vault-token"] === TOKEN && CALLS[request.url];
  const body = await json(request).catch(() => undefined);
  if (call && body) response.end(JSON.stringify({ data: call(body) }));
  else response.writeHead(403).end(JSON.stringify({ errors: ["permission denied"] }));
});
let listening;

if (typeof afterAll === "function") afterAll(() => void server.close());

/** A secrets provider that spares each command the million rounds of PBKDF2 that a passphrase costs. */
export async function vaultDouble() {
  await (listening ??= once(server.listen(0, LOOPBACK).unref(), "listening"));
  const { port } = server.address() as AddressInfo;
  return {
    url: "hashivault://test",
    env: { VAULT_SERVER_URL: `http://${LOOPBACK}:${port}`, VAULT_SERVER_TOKEN: TOKEN },
  };
}
