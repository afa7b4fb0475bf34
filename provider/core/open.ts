import { join } from "node:path";
import { openStore } from "../store/open";
import { LocalService } from "./local-service";
import type { Service, ServiceOptions } from "./service";

export async function openService(options: ServiceOptions): Promise<Service> {
  const { backends, defaultBackend } = options.trusted ?? options;
  return new LocalService({ ...options, backends, defaultBackend, store: await openStore(options.store) });
}

export function defaultStore(projectDirectory: string): string {
  return join(projectDirectory, ".dnsform", "store.db");
}
