import * as client from "openid-client";
import { resolveSecret } from "../../base/resolve-secret";
import { httpFetch } from "../../base/http-fetch";
import { messageOf, UserError } from "../../base/problems";
import { Secret } from "../../base/secret";
import type { OidcConfig } from "../../model/sign-in-config";
import type { ServerContext } from "../context";
import { Refusal } from "../refusal";
import type { Person } from "./account-of";

const TIMEOUT_SECONDS = 10;

type Claims = Readonly<Record<string, unknown>>;

/** An OpenID Connect provider, asked by the code flow with PKCE. */
export class Oidc {
  readonly #secret?: Secret;
  readonly #nameClaim: string;
  #discovered?: Promise<client.Configuration>;

  constructor(
    private readonly config: OidcConfig,
    baseDirectory: string,
    private readonly redirectUri: string,
    private readonly log: ServerContext["log"],
  ) {
    const { clientSecret, userNameClaim = "preferred_username" } = config;
    this.#secret = clientSecret === undefined ? undefined : resolveSecret(clientSecret, baseDirectory);
    this.#nameClaim = userNameClaim;
  }

  /** Where to send the browser, and what only that browser may keep, so that any server can finish. */
  async begin(): Promise<{ url: string; checks: Secret }> {
    const [state, nonce, verifier] = [
      client.randomState(),
      client.randomNonce(),
      client.randomPKCECodeVerifier(),
    ];
    const { href } = client.buildAuthorizationUrl(await this.#discover(), {
      redirect_uri: this.redirectUri,
      scope: [...new Set(["openid", ...(this.config.scopes ?? ["profile", "email"])])].join(" "),
      state,
      nonce,
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: "S256",
    });
    return { url: href, checks: new Secret([state, nonce, verifier].join(".")) };
  }

  /** `query` is that of the address to which the provider sent the browser back. */
  async finish(query: string, checks = ""): Promise<Person> {
    const [expectedState, expectedNonce, pkceCodeVerifier] = checks.split(".");
    const answer = Object.assign(new URL(this.redirectUri), { search: query });
    if (
      !expectedState ||
      !expectedNonce ||
      !pkceCodeVerifier ||
      answer.searchParams.get("state") !== expectedState
    )
      throw tryAgain("This sign-in was not begun in this browser, or took too long");
    const provider = await this.#discover();
    const tokens = await client
      .authorizationCodeGrant(provider, answer, { expectedState, expectedNonce, pkceCodeVerifier })
      .catch((error: unknown) => {
        const code = (error as { error?: unknown }).error;
        if (code === "access_denied")
          throw tryAgain("The sign-in was cancelled, or your provider refused it");
        if (code === "invalid_grant") throw tryAgain("This sign-in has been used, or took too long");
        throw this.#failure(error);
      });
    // With a nonce to expect, there is an ID token.
    const token = tokens.claims() as client.IDToken;
    const claims = { ...(await this.#userInfo(provider, tokens.access_token, token)), ...token };
    return this.#personOf(claims, JSON.stringify([token.iss, token.sub]));
  }

  /** Many providers leave the profile out of the ID token. */
  async #userInfo(
    provider: client.Configuration,
    accessToken: string,
    token: client.IDToken,
  ): Promise<Claims> {
    const wanted = [this.#nameClaim, "email", this.config.only?.claim];
    if (!provider.serverMetadata().userinfo_endpoint || wanted.every((claim) => !claim || claim in token))
      return {};
    return client.fetchUserInfo(provider, accessToken, token.sub).catch((error: unknown) => {
      this.log("warn", "the provider gave no profile", { cause: this.#failure(error).message });
      return {};
    });
  }

  #personOf(claims: Claims, subject: string): Person {
    const { only } = this.config;
    if (only && ![claims[only.claim]].flat().some((value) => only.values.includes(String(value))))
      throw new Refusal("forbidden", "You are not among those who may use this portal").explained({
        fix: "Ask whoever runs this server",
      });
    const text = (claim: string) => (typeof claims[claim] === "string" && claims[claim]) || undefined;
    const userName = text(this.#nameClaim);
    if (!userName)
      throw this.#failure(
        `it gave no claim ${this.#nameClaim}`,
        "check signIn.oidc's userNameClaim and scopes",
      );
    const verified = String(claims.email_verified);
    if (this.#nameClaim === "email" && verified !== "true")
      throw new Refusal("forbidden", "Your provider has not verified your email address");
    const email = verified === "false" ? undefined : text("email");
    return {
      source: "oidc",
      subject,
      userName,
      email,
      firstName: text("given_name"),
      lastName: text("family_name"),
    };
  }

  /** On first use, so that the API is served while the provider is down. */
  #discover(): Promise<client.Configuration> {
    const issuer = new URL(this.config.issuer);
    return (this.#discovered ??= client
      .discovery(issuer, this.config.clientId, undefined, this.#authenticate, {
        timeout: TIMEOUT_SECONDS,
        [client.customFetch]: (url, { method, headers, body, signal }) =>
          httpFetch(new URL(url), {
            method,
            headers,
            body: body instanceof URLSearchParams ? body.toString() : undefined,
            signal: signal as AbortSignal,
          }),
        // The manifest allows http:// on loopback alone.
        execute: issuer.protocol === "http:" ? [client.allowInsecureRequests] : [],
      })
      .catch((error: unknown) => {
        this.#discovered = undefined;
        throw this.#failure(error);
      }));
  }

  readonly #authenticate: client.ClientAuth = (server, ...request) => {
    if (!this.#secret) return client.None()(server, ...request);
    const offersPost = server.token_endpoint_auth_methods_supported?.includes("client_secret_post");
    const { clientAuth = offersPost ? "post" : "basic" } = this.config;
    const method = clientAuth === "post" ? client.ClientSecretPost : client.ClientSecretBasic;
    return method(this.#secret.reveal())(server, ...request);
  };

  /** Takes only messages from an error, whose other fields hold tokens. */
  #failure(error: unknown, fix = "check signIn.oidc"): UserError {
    const { error: code, error_description: description, cause } = error as Claims;
    const parts = [messageOf(error), code, description, (cause as Claims | undefined)?.message];
    const why = parts.filter((part) => typeof part === "string").join(": ");
    return new UserError({
      code: "ProviderFailed",
      message: `the provider ${this.config.issuer} cannot be used (${why})`,
      fix,
    });
  }
}

function tryAgain(message: string): Refusal {
  return new Refusal("unauthenticated", message).explained({ fix: "Try again" });
}
