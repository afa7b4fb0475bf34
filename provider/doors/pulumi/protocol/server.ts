import { promisify } from "node:util";
import { type handleUnaryCall, Server, ServerCredentials } from "@grpc/grpc-js";
import { ResourceProviderService } from "@pulumi/pulumi/proto/provider_grpc_pb";
import { Redactor } from "../../../resources/redactor";
import { toStatus } from "./errors";
import { Handlers } from "./handlers";

const MAX_MESSAGE_BYTES = 400 * 1024 * 1024;
const MAX_QUEUED_SECONDS = 1800;

export interface PluginServer {
  readonly port: number;
  /** Lets the calls under way finish. */
  stop(): Promise<void>;
}

/** Pulumi's own Node server has no previews, detailed diffs or config checks, so we serve the protocol. */
export async function servePlugin(root: string, former = root): Promise<PluginServer> {
  const redactor = new Redactor();
  const handlers = new Handlers({ root, former }, redactor);
  const unary =
    <Request, Response>(
      handle: (request: Request) => Response | Promise<Response>,
    ): handleUnaryCall<Request, Response> =>
    (call, reply) =>
      void Promise.resolve(call.request)
        .then(handle)
        .then(
          (response) => reply(null, response),
          (error) => reply(toStatus(error, redactor)),
        );

  const server = new Server({
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    "grpc.server_max_unrequested_time_in_server": MAX_QUEUED_SECONDS,
  });
  // Methods that are left out answer UNIMPLEMENTED.
  server.addService(ResourceProviderService, {
    handshake: unary(handlers.handshake),
    getPluginInfo: unary(handlers.getPluginInfo),
    getSchema: unary(handlers.getSchema),
    checkConfig: unary(handlers.checkConfig),
    diffConfig: unary(handlers.diffConfig),
    configure: unary(handlers.configure),
    check: unary(handlers.check),
    diff: unary(handlers.step(handlers.diff)),
    create: unary(handlers.step(handlers.create)),
    read: unary(handlers.read),
    update: unary(handlers.step(handlers.update)),
    delete: unary(handlers.step(handlers.delete)),
    invoke: unary(handlers.invoke),
    cancel: unary(handlers.cancel),
  });
  const port = await promisify(server.bindAsync.bind(server))(
    "127.0.0.1:0",
    ServerCredentials.createInsecure(),
  );

  return {
    port,
    async stop() {
      await promisify(server.tryShutdown.bind(server))();
      await handlers.close();
    },
  };
}
