import { type JavaScriptValue, Struct } from "google-protobuf/google/protobuf/struct_pb";
import { isContainer, type Properties, type Values } from "../../../resources/values";

const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";
const SECRET_SIGNATURE = "1b47061264138c4ac30d75fd1eb44270";

export type SecretListener = (property: string, value: unknown) => void;

/** A null counts as left out, as it does for the engine. */
export function unmarshal(struct: Struct | undefined, onSecret?: SecretListener): Properties {
  const secrets = new Set<string>();
  const unwrap = (value: unknown, property: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => unwrap(item, property));
    if (!isContainer(value)) return value ?? undefined;
    if (value[SIGNATURE_KEY] !== SECRET_SIGNATURE) return mapValues(value, (item) => unwrap(item, property));
    const plain = unwrap(value.value, property);
    secrets.add(property);
    onSecret?.(property, plain);
    return plain;
  };
  return { values: mapValues(struct?.toJavaScript() ?? {}, unwrap), secrets };
}

export function marshal({ values, secrets }: Properties): Struct {
  const wrapped = mapValues(values, (value, key) =>
    secrets.has(key) && value !== undefined ? { [SIGNATURE_KEY]: SECRET_SIGNATURE, value } : value,
  );
  // A Struct cannot hold `undefined`, which JSON drops at every depth.
  return Struct.fromJavaScript(JSON.parse(JSON.stringify(wrapped)) as Record<string, JavaScriptValue>);
}

function mapValues(values: Values, map: (value: unknown, key: string) => unknown): Values {
  const entries = Object.entries(values).map(([key, value]) => [key, map(value, key)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
