import type { MethodDefinition } from "@grpc/grpc-js";
import { parse } from "protobufjs";

/** The part of plugin protocol 6 that dnsform speaks. Only the fields' numbers and the calls' names reach the wire. */
const PROTO = `
  syntax = "proto3";

  service Provider {
    rpc GetProviderSchema(Empty) returns (Schemas);
    rpc ValidateProviderConfig(ProviderConfig) returns (ProviderVerdict);
    rpc ValidateResourceConfig(BlockConfig) returns (Verdict);
    rpc ValidateDataResourceConfig(BlockConfig) returns (Verdict);
    rpc ConfigureProvider(Configuration) returns (Verdict);
    rpc UpgradeResourceState(StoredState) returns (State);
    rpc ReadResource(ReadRequest) returns (State);
    rpc PlanResourceChange(PlanRequest) returns (Planned);
    rpc ApplyResourceChange(ApplyRequest) returns (Applied);
    rpc ImportResourceState(ImportRequest) returns (Imported);
    rpc ReadDataSource(BlockConfig) returns (State);
    rpc StopProvider(Empty) returns (Empty);
  }
  service GRPCController { rpc Shutdown(Empty) returns (Empty); }

  message Empty {}
  message Value { bytes msgpack = 1; bytes json = 2; }
  message Step { oneof selector { string attribute = 1; string key = 2; int64 index = 3; } }
  message Path { repeated Step steps = 1; }
  message Diagnostic { int32 severity = 1; string summary = 2; string detail = 3; Path attribute = 4; }

  message Attribute {
    string name = 1; bytes type = 2; string description = 3; bool required = 4; bool optional = 5;
    bool computed = 6; bool sensitive = 7; int32 description_kind = 8; Nested nested_type = 10;
  }
  message Nested { repeated Attribute attributes = 1; int32 nesting = 3; }
  message Block { repeated Attribute attributes = 2; string description = 4; int32 description_kind = 5; }
  message Schema { int64 version = 1; Block block = 2; }
  message Capabilities { bool plan_destroy = 1; bool get_provider_schema_optional = 2; }
  message Schemas {
    Schema provider = 1; map<string, Schema> resources = 2; map<string, Schema> data_sources = 3;
    repeated Diagnostic diagnostics = 4; Capabilities capabilities = 6;
  }

  message ProviderConfig { Value config = 1; }
  message Configuration { Value config = 2; }
  message BlockConfig { string type_name = 1; Value config = 2; }
  message ProviderVerdict { repeated Diagnostic diagnostics = 2; }
  message Verdict { repeated Diagnostic diagnostics = 1; }

  message RawState { bytes json = 1; }
  message StoredState { string type_name = 1; int32 version = 2; RawState state = 3; }
  message ReadRequest { string type_name = 1; Value state = 2; bytes private = 3; }
  message State { Value state = 1; repeated Diagnostic diagnostics = 2; bytes private = 3; }

  message PlanRequest { string type_name = 1; Value prior = 2; Value proposed = 3; Value config = 4; bytes private = 5; }
  message Planned { Value planned = 1; repeated Path replaces = 2; bytes private = 3; repeated Diagnostic diagnostics = 4; }
  message ApplyRequest { string type_name = 1; Value prior = 2; Value planned = 3; Value config = 4; bytes private = 5; }
  message Applied { Value state = 1; bytes private = 2; repeated Diagnostic diagnostics = 3; }

  message ImportRequest { string type_name = 1; string id = 2; }
  message ImportedResource { string type_name = 1; Value state = 2; bytes private = 3; }
  message Imported { repeated ImportedResource resources = 1; repeated Diagnostic diagnostics = 2; }
`;

export interface Value {
  readonly msgpack?: Uint8Array;
  readonly json?: Uint8Array;
}

export type Step = { readonly attribute: string } | { readonly key: string } | { readonly index: number };

export interface Diagnostic {
  readonly severity: number;
  readonly summary: string;
  readonly detail: string;
  readonly attribute?: { readonly steps: readonly Step[] };
}

/** The fields of every request. Each call reads those that its message has. */
export interface Request {
  readonly typeName: string;
  readonly id: string;
  readonly version: number;
  readonly config: Value | null;
  readonly state: Value | null;
  readonly prior: Value | null;
  readonly proposed: Value | null;
  readonly planned: Value | null;
  readonly private: Uint8Array;
}

const { root } = parse(PROTO);

export const PROVIDER_SERVICE = service("tfplugin6", "Provider");
export const CONTROLLER_SERVICE = service("plugin", "GRPCController");

function service(prefix: string, name: string): Record<string, MethodDefinition<object, object>> {
  const codec = (message: string) => {
    const type = root.lookupType(message);
    const write = (value: object) => type.encode(value).finish() as Buffer;
    return { write, read: (bytes: Buffer): object => type.decode(bytes) };
  };
  const methods = root.lookupService(name).methodsArray.map((method) => {
    const [request, response] = [codec(method.requestType), codec(method.responseType)];
    const definition = {
      path: `/${prefix}.${name}/${method.name}`,
      requestStream: false,
      responseStream: false,
      requestSerialize: request.write,
      requestDeserialize: request.read,
      responseSerialize: response.write,
      responseDeserialize: response.read,
    };
    return [method.name.replace(/^./, (first) => first.toLowerCase()), definition] as const;
  });
  return Object.fromEntries(methods);
}
