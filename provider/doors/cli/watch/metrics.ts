import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { collectDefaultMetrics, Counter, Gauge, Registry } from "prom-client";
import { systemCodeOf, UserError } from "../../../base/problems";
import { formatServerAddress, type ServerAddress } from "../../../dns/server-address";
import type { Zones } from "./claim";

export class WatchMetrics {
  readonly #registry = new Registry();
  readonly runs = this.#counter("runs_total", "Runs that were due, by what became of them.", "result");
  readonly reads = this.#counter(
    "zone_reads_total",
    "Zones checked by their serial alone, or read in full.",
    "kind",
  );
  readonly repairs = this.#counter("repairs_total", "Repairs that were tried.", "result");
  readonly notifications = this.#counter("notifications_total", "Notices, by notifier.", "channel", "result");
  readonly duration = this.#gauge("run_duration_seconds", "How long this instance's last run took.");
  readonly #drifted = this.#gauge(
    "drifted_record_sets",
    "Record sets that differ from the manifest.",
    "zone",
    "backend",
  );
  readonly #up = this.#gauge("zone_up", "Whether the zone could be read.", "zone", "backend");
  readonly #lastSeen = this.#gauge(
    "last_run_timestamp_seconds",
    "When this instance last ran, or saw another's result.",
  );

  observe(zones: Zones): void {
    for (const gauge of [this.#drifted, this.#up]) gauge.reset();
    for (const [key, { drifted, failed }] of Object.entries(zones)) {
      const [zone = "", ...backend] = key.split(" ");
      this.#drifted.labels(zone, backend.join(" ")).set(drifted);
      this.#up.labels(zone, backend.join(" ")).set(failed ? 0 : 1);
    }
    this.#lastSeen.setToCurrentTime();
  }

  async listen(address: ServerAddress): Promise<Server> {
    collectDefaultMetrics({ register: this.#registry });
    const server = createServer((request, response) => {
      if (request.url?.split("?")[0] !== "/metrics") return void response.writeHead(404).end();
      void this.#registry
        .metrics()
        .then((text) => response.writeHead(200, { "content-type": this.#registry.contentType }).end(text));
    });
    await once(server.listen(address), "listening").catch((error: unknown) => {
      const message = `cannot listen on ${formatServerAddress(address)} (${systemCodeOf(error)})`;
      throw new UserError({
        code: "CannotListen",
        message,
        fix: "give --metrics a free port of this machine",
      });
    });
    return server;
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `dnsform_watch_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `dnsform_watch_${name}`, help, labelNames, registers: [this.#registry] });
  }
}
