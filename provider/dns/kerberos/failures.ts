import { type Problem, UserError } from "../../base/problems";
import { SET_CLOCKS } from "../tsig";
import { GssError } from "./gssapi";
import type { Identity } from "./identity";

/** MIT's codes count up from here. The first 128 are those of RFC 4120 section 7.5.9. */
const FIRST_CODE = -1765328384;
// prettier-ignore
const CODES = {
  unknownClient: [6], unknownService: [7], revoked: [18], expiredPassword: [23], wrongKey: [24, 31, 210],
  expiredTicket: [32], skew: [33, 37, 148], noTicket: [141, 195], wrongRealm: [68, 147], noKey: [181],
  noKdc: [156], unknownRealm: [154, 220], noRealm: [224],
};
type Cause = keyof typeof CODES;

/** Gives an error of the library its cause and fix. Any other is given back as it is. */
export function explainGssError(error: unknown, identity: Identity): unknown {
  if (!(error instanceof GssError)) return error;
  const causes = Object.keys(CODES) as Cause[];
  const cause = causes.find((each) => CODES[each].includes(error.status - FIRST_CODE));
  const { message, ...problem } = problemFor(cause, identity);
  return new UserError({ ...problem, message: `${message} (${error.message})` });
}

export function ticketRejected({ service }: Identity, server: string, cause: string): UserError {
  return new UserError({
    code: "TicketRejected",
    message: `${server} did not accept the Kerberos ticket for ${service} (${cause})`,
    fix: "check that kerberos.service is this server's, that the server has its current key (tkey-gssapi-keytab in BIND), and that the clocks agree within 5 minutes",
  });
}

function problemFor(cause: Cause | undefined, { principal, service, password, keytab }: Identity): Problem {
  const who = principal ?? "the principal";
  const problem = (code: string, message: string, fix: string) => ({ code, message, fix });
  const wrongKeytab = problem(
    "WrongKeytab",
    `the keytab has no current key of ${who}`,
    "compare it with klist -k, and export it again if the password has changed",
  );
  switch (cause) {
    case "noTicket":
    case "expiredTicket":
    case "noKey":
      if (keytab) return wrongKeytab;
      return problem(
        "NoTicket",
        `there is no valid Kerberos ticket${principal ? ` of ${principal}` : ""}`,
        "run kinit, or set kerberos.keytab or kerberos.password",
      );
    case "wrongKey":
      if (keytab) return wrongKeytab;
      if (!password) break;
      return problem("WrongPassword", `the password of ${who} is wrong`, "correct kerberos.password");
    case "unknownClient":
    case "wrongRealm":
      return problem(
        "UnknownPrincipal",
        `the KDC does not know ${who}`,
        "write kerberos.principal as NAME@REALM, with the realm in capitals",
      );
    case "revoked":
    case "expiredPassword":
      return problem(
        "AccountUnusable",
        `the account of ${who} is locked, disabled or has an expired password`,
        "have it unlocked, or give it a new password",
      );
    case "unknownService":
      return problem(
        "UnknownService",
        `the KDC does not know the service ${service}`,
        "set kerberos.service to DNS/ and the server's full host name",
      );
    case "skew":
      return problem("ClockSkew", "this machine's clock differs from the KDC's", SET_CLOCKS);
    case "noKdc":
      return problem(
        "ServerUnreachable",
        `no KDC answers for ${who}`,
        "check the realm's kdc in krb5.conf, that it is running, and that its port (88) is let through",
      );
    case "unknownRealm":
    case "noRealm":
      return problem(
        "UnknownRealm",
        `no KDC is known for ${principal ?? service}`,
        "write the realm in capitals after an @, and name its kdc in krb5.conf (or the file in KRB5_CONFIG)",
      );
  }
  const fix = "run again with KRB5_TRACE=/dev/stderr to see each step";
  return problem("KerberosFailed", `${who} cannot get a Kerberos session with ${service}`, fix);
}
