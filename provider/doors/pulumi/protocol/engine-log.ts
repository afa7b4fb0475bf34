import { credentials } from "@grpc/grpc-js";
import { EngineClient } from "@pulumi/pulumi/proto/engine_grpc_pb";
import { LogRequest, LogSeverity } from "@pulumi/pulumi/proto/engine_pb";

/** Shows messages under their resource in Pulumi's output. */
export class EngineLog {
  readonly #client: EngineClient;

  constructor(address: string) {
    this.#client = new EngineClient(address, credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
  }

  /** Never fails: a lost warning must not turn a finished write into an error. */
  send(severity: "WARNING" | "INFO", urn: string, message: string): Promise<void> {
    const request = new LogRequest().setSeverity(LogSeverity[severity]).setUrn(urn).setMessage(message);
    return new Promise((resolve) => this.#client.log(request, () => resolve()));
  }

  close(): void {
    this.#client.close();
  }
}
