import { promisify } from "node:util";
import { credentials } from "@grpc/grpc-js";
import { ResourceProviderClient } from "@pulumi/pulumi/proto/provider_grpc_pb";
import * as rpc from "@pulumi/pulumi/proto/provider_pb";
import { Empty } from "google-protobuf/google/protobuf/empty_pb";
import { Struct } from "google-protobuf/google/protobuf/struct_pb";
import { servePlugin } from "../../provider/doors/pulumi/protocol/server";

export const secret = (value) => ({
  "4dabf18193072939515e22adb298388d": "1b47061264138c4ac30d75fd1eb44270",
  value,
});

const struct = (values) => Struct.fromJavaScript(values);
const urnOf = (type, name) => `urn:pulumi:dev::shop::dnsform:index:${type}::${name}`;
const KINDS = Object.keys(rpc.PropertyDiff.Kind);
const running = [];

afterEach(() => Promise.all(running.splice(0).map((stop) => stop())));

/** The plugin in this process, behind a real gRPC client that plays the engine for one run. */
export async function startPlugin(folder: string, config?: object, providerName = "default") {
  const server = await servePlugin(folder);
  const client = new ResourceProviderClient(`127.0.0.1:${server.port}`, credentials.createInsecure(), {
    "grpc.enable_http_proxy": 0,
  });
  running.push(() => (client.close(), server.stop()));
  const call = (method, request) => promisify(client[method].bind(client))(request);
  const checked = (response) => ({
    inputs: response.getInputs().toJavaScript(),
    failures: response.getFailuresList().map((failure) => failure.toObject()),
  });
  const kinds = (response) =>
    Object.fromEntries(response.toObject().detaileddiffMap.map(([key, { kind }]) => [key, KINDS[kind]]));

  const plugin = {
    checkConfig: async (news) =>
      checked(await call("checkConfig", new rpc.CheckRequest().setNews(struct(news)))),
    diffConfig: async (olds, news) =>
      kinds(await call("diffConfig", new rpc.DiffRequest().setOlds(struct(olds)).setNews(struct(news)))),

    check: async (type, news, name = "it") =>
      checked(await call("check", new rpc.CheckRequest().setUrn(urnOf(type, name)).setNews(struct(news)))),

    /** Checks and creates, and returns the resource as the state would hold it. */
    async create(type, name, news, preview = false) {
      const { inputs, failures } = await plugin.check(type, news, name);
      expect(failures).toEqual([]);
      const request = new rpc.CreateRequest().setUrn(urnOf(type, name)).setProperties(struct(inputs));
      const response = await call("create", request.setPreview(preview));
      return { type, name, inputs, id: response.getId(), outputs: response.getProperties().toJavaScript() };
    },

    async diff({ type, name, inputs, outputs }, edits = {}) {
      const request = new rpc.DiffRequest().setUrn(urnOf(type, name)).setOlds(struct(outputs));
      return kinds(await call("diff", request.setNews(struct({ ...inputs, ...edits }))));
    },

    async update(resource, edits, preview = false) {
      const inputs = { ...resource.inputs, ...edits };
      const request = new rpc.UpdateRequest().setUrn(urnOf(resource.type, resource.name)).setPreview(preview);
      const response = await call(
        "update",
        request.setOlds(struct(resource.outputs)).setNews(struct(inputs)),
      );
      return { ...resource, inputs, outputs: response.getProperties().toJavaScript() };
    },

    delete: ({ type, name, outputs }) =>
      call("delete", new rpc.DeleteRequest().setUrn(urnOf(type, name)).setProperties(struct(outputs))),

    cancel: () => call("cancel", new Empty()),

    /** A refresh or, given only a type and an ID, an import. */
    async read({ type, id, name = "imported", inputs = {}, outputs = {} }) {
      const request = new rpc.ReadRequest().setUrn(urnOf(type, name)).setId(id);
      const response = await call("read", request.setInputs(struct(inputs)).setProperties(struct(outputs)));
      if (!response.getId() && !response.hasProperties()) return undefined;
      const live = {
        inputs: response.getInputs().toJavaScript(),
        outputs: response.getProperties().toJavaScript(),
      };
      return { type, name, id: response.getId(), ...live };
    },
  };
  if (config) {
    const urn = `urn:pulumi:dev::shop::pulumi:providers:dnsform::${providerName}`;
    await call("configure", new rpc.ConfigureRequest().setArgs(struct(config)).setUrn(urn));
  }
  return plugin;
}
