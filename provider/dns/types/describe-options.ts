import type { Route, ValueOptions } from "./value-options";

/** Options in words, in ASCII: `proxied`, `ttl auto`, or `route blue: weight 90, ttl 60`. */
export function describeOptions({ proxied, route }: ValueOptions): string {
  if (!route) return proxied ? "proxied" : "ttl auto";
  const { id, ttl, healthCheck } = route;
  const parts = [
    describePolicy(route),
    ttl !== undefined && `ttl ${ttl}`,
    healthCheck !== undefined && `health check ${word(healthCheck)}`,
  ];
  return `route ${word(id)}: ${parts.filter(Boolean).join(", ")}`;
}

export function describePolicy({ weight, failover, region, location }: Route): string {
  if (weight !== undefined) return `weight ${weight}`;
  if (failover) return `failover ${word(failover)}`;
  if (region) return `region ${word(region)}`;
  if (!location) return "multivalue";
  const { continent, country = "", subdivision } = location;
  if (continent) return `continent ${word(continent)}`;
  if (country === "*") return "default location";
  return `country ${word(subdivision ? `${country}-${subdivision}` : country)}`;
}

function word(text: string): string {
  if (/^[\w.-]+$/.test(text)) return text;
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[^ -~]/g, escape);
}
