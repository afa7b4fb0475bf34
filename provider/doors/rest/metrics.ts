import { collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Server } from "../../server/server";

const registry = new Registry();
const registers = [registry];
const requests = new Histogram({
  name: "dnsform_request_duration_seconds",
  help: "Requests, by route and status.",
  labelNames: ["route", "status"],
  buckets: [0.01, 0.1, 1, 10],
  registers,
});
const oldestJob = new Gauge({
  name: "dnsform_queue_age_seconds",
  help: "How long the oldest accepted change has waited.",
  registers,
});
collectDefaultMetrics({ register: registry });

export function observeRequest(route: string, status: number, milliseconds: number): void {
  requests.observe({ route, status }, milliseconds / 1000);
}

export async function metricsText(server: Server): Promise<string> {
  oldestJob.set(await server.queueAge());
  return registry.metrics();
}
