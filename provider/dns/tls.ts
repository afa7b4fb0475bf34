import { isIP } from "node:net";
import { checkServerIdentity, connect, type SecureContext, type TLSSocket } from "node:tls";
import { type Problem, systemCodeOf } from "../base/problems";
import type { ServerAddress } from "./server-address";

export const TLS_PORT = 853;
const PROTOCOL = "dot";
const NO_PROTOCOL = "NO_APPLICATION_PROTOCOL";

export interface TlsSettings {
  readonly context: SecureContext;
  /** What the server's certificate must name; the host if left out. */
  readonly serverName?: string;
}

/** Opens a connection as RFC 9103 demands, and calls `ready` once the server has proved who it is. */
export function connectTls(address: ServerAddress, settings: TlsSettings, ready: () => void): TLSSocket {
  const name = (settings.serverName ?? address.host).replace(/\.$/, "");
  const socket = connect({
    ...address,
    secureContext: settings.context,
    ALPNProtocols: [PROTOCOL],
    servername: isIP(name) ? undefined : name,
    // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
    rejectUnauthorized: true,
    checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
  });
  return socket.setNoDelay().on("secureConnect", () => {
    if (socket.alpnProtocol === PROTOCOL) ready();
    else socket.destroy(Object.assign(new Error(NO_PROTOCOL), { code: NO_PROTOCOL }));
  });
}

/** Node and OpenSSL error codes, each with its cause and fix. All of them end the handshake. */
const FAILURES: readonly (readonly [RegExp, string, string])[] = [
  [
    /ALERT_CERTIFICATE_REQUIRED/,
    "it demands a client certificate",
    "set tls.cert and tls.key to one that it trusts",
  ],
  [
    /ALERT_(UNKNOWN_CA|.*CERTIFICATE|ACCESS_DENIED)/,
    "it rejected the client certificate",
    "check that tls.cert is current and comes from an authority that the server trusts",
  ],
  [
    /ALTNAME_INVALID/,
    "its certificate is for another name",
    "set tls.serverName to a name in the server's certificate",
  ],
  [
    /^CERT_(HAS_EXPIRED|NOT_YET_VALID)/,
    "its certificate has expired or is not yet valid",
    "renew the certificate, or set this machine's clock right",
  ],
  [
    /SELF_SIGNED|^UNABLE_TO_|^CERT_|^INVALID_(CA|PURPOSE)/,
    "its certificate does not come from a trusted authority",
    "set tls.ca to the certificate of the authority that issued it",
  ],
  [/PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL/, "it does not offer TLS 1.3", "enable TLS 1.3 on the server"],
  [
    /NO_APPLICATION_PROTOCOL/,
    `it does not offer DNS over TLS (ALPN "${PROTOCOL}")`,
    `use the server's port for DNS over TLS, usually ${TLS_PORT}`,
  ],
  [
    /WRONG_VERSION_NUMBER|ALERT_HANDSHAKE_FAILURE/,
    "the TLS handshake failed",
    `check that the port is the one for TLS, usually ${TLS_PORT}`,
  ],
];

export function handshakeFailure(error: Error, server: string): Problem | undefined {
  const [, cause, fix] = FAILURES.find(([code]) => code.test(systemCodeOf(error) ?? "")) ?? [];
  if (!cause) return undefined;
  return { code: "TlsFailed", message: `cannot connect to ${server} over TLS: ${cause}`, fix };
}
