import { createPrivateKey, X509Certificate } from "node:crypto";
import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { messageOf, UserError } from "../../base/problems";
import { readTextFile } from "../../base/text-file";
import type { TlsSettings } from "../../dns/tls";
import type { TlsConfig } from "../../model/backend-settings/rfc2136";

/** Reads and checks the files. Errors quote nothing from them. */
export function resolveTls(config: TlsConfig, baseDirectory: string): TlsSettings {
  const read = (field: "ca" | "cert" | "key", kind: string, parse: (pem: string) => unknown) => {
    const path = config[field];
    if (path === undefined) return undefined;
    if (/-----BEGIN|\n/.test(path)) {
      throw invalid(`tls.${field} holds PEM text, not a path`, "save it in a file, and give the path");
    }
    const file = resolve(baseDirectory, path);
    const pem = config.held?.[field] ?? readTextFile(file);
    try {
      parse(pem);
    } catch {
      throw invalid(`tls.${field} is not ${kind} in PEM form`, "check the path, or convert the file", file);
    }
    return pem;
  };
  if ((config.cert === undefined) !== (config.key === undefined)) {
    throw invalid("only one of tls.cert and tls.key is set", "set both for a client certificate, or neither");
  }
  const ca = read("ca", "a certificate", (pem) => new X509Certificate(pem));
  const cert = read("cert", "a certificate", (pem) => new X509Certificate(pem));
  const key = read("key", "an unencrypted private key", (pem) => createPrivateKey(pem));
  if (cert && key && !new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))) {
    throw invalid("tls.key is not the key of tls.cert", "give the key that the certificate was issued for");
  }
  try {
    const context = createSecureContext({ ca, cert, key, minVersion: "TLSv1.3" });
    return { context, serverName: config.serverName };
  } catch (error) {
    throw invalid(`the TLS files cannot be used (${messageOf(error)})`, "issue a new certificate and key");
  }
}

function invalid(message: string, fix: string, file?: string): UserError {
  return new UserError({ code: "InvalidTls", message, fix, ...(file && { place: { file } }) });
}
