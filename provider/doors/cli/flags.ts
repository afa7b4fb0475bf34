import { isIP } from "node:net";
import { InvalidArgumentError, Option } from "commander";
import ipaddr from "ipaddr.js";
import { describeProblem, problemsOf } from "../../base/problems";
import { secondsIn } from "../../dns/duration";
import { parseServerAddress, type ServerAddress } from "../../dns/server-address";

/** A value that is empty (an unset variable) or given twice would silently mean something else. */
export function single(flags: string, description: string): Option {
  let given = false;
  return new Option(flags, description).argParser((value) => {
    if (value === "") throw new InvalidArgumentError(`Give a ${/<(.*)>/.exec(flags)?.[1]}.`);
    if (given) throw new InvalidArgumentError("Give this option once.");
    given = true;
    return value;
  });
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(value: string): number {
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

export function seconds(value: string): number {
  const parsed = secondsIn(value);
  if (parsed) return parsed;
  throw new InvalidArgumentError("Give a time above 0, such as 90s or 5m.");
}

export function duration(flags: string, description: string, byDefault: string): Option {
  return new Option(flags, description).argParser(seconds).default(seconds(byDefault), byDefault);
}

export function address(value: string): ServerAddress {
  return asFlag(() => parseServerAddress(value));
}

export function addresses(value: string, earlier: readonly ServerAddress[] = []): ServerAddress[] {
  return [...earlier, address(value)];
}

export function ranges(value: string, earlier: readonly string[] = []): string[] {
  const [host = "", bits] = value.split("/");
  if (isIP(host) && (bits === undefined || (ipaddr.isValidCIDR(value) && Number(bits) > 0)))
    return [...earlier, value];
  throw new InvalidArgumentError("Give an IP address, or a range such as 10.0.0.0/8.");
}

/** A bare port is on loopback. */
export function listenAddress(value: string): ServerAddress {
  if (!/(^|:)\d+$/.test(value)) throw new InvalidArgumentError("Give a port, or HOST:PORT.");
  const anyPort = /(^|:)0$/.test(value);
  const parsed = address(value.replace(/^:?(?=\d+$)/, "127.0.0.1:").replace(/:0$/, ""));
  return anyPort ? { ...parsed, port: 0 } : parsed;
}

export function port(value: string): number {
  return address(`localhost:${value}`).port;
}

function asFlag<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new InvalidArgumentError(problemsOf(error).map(describeProblem).join());
  }
}
