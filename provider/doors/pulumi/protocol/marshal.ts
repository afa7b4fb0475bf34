import { type JavaScriptValue, Struct } from "google-protobuf/google/protobuf/struct_pb";
import { UNKNOWN } from "../../../resources/engine";
import { isContainer, mapValues, type Values } from "../../../resources/values";

const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";
const SECRET_SIGNATURE = "1b47061264138c4ac30d75fd1eb44270";

/** The engine has one such text for each type. `UNKNOWN` is that for a string, which it takes for any. */
const OTHER_UNKNOWNS = new Set<unknown>([
  "1c4a061d-8072-4f0a-a4cb-0ff528b18fe7",
  "3eeb2bf0-c639-47a8-9e75-3b44932eb421",
  "6a19a0b0-7e62-4c92-b797-7f8e31da9cc2",
  "030794c1-ac77-496b-92df-f27374a8bd58",
  "e48ece36-62e2-4504-bad9-02848725956a",
  "dd056dcd-154b-4c76-9bd3-c8f88648b5ff",
]);

/** A resource's or the provider's properties, with secrets unwrapped. */
export interface Properties {
  readonly values: Values;
  /** The properties that hold a secret at any depth. They go back to the engine wholly secret. */
  readonly secrets: ReadonlySet<string>;
}

export type SecretListener = (property: string, value: unknown) => void;

/** A null counts as left out, as it does for the engine. */
export function unmarshal(struct: Struct | undefined, onSecret?: SecretListener): Properties {
  const secrets = new Set<string>();
  const unwrap = (value: unknown, property: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => unwrap(item, property));
    if (!isContainer(value)) return OTHER_UNKNOWNS.has(value) ? UNKNOWN : (value ?? undefined);
    if (value[SIGNATURE_KEY] !== SECRET_SIGNATURE) return mapValues(value, (item) => unwrap(item, property));
    const plain = unwrap(value.value, property);
    secrets.add(property);
    onSecret?.(property, plain);
    return plain;
  };
  return { values: mapValues(struct?.toJavaScript() ?? {}, unwrap), secrets };
}

export function marshal({ values, secrets }: Properties): Struct {
  // A PTR spells out the address and the name that it was made from.
  const isSecret = (key: string) => secrets.has(key) || (key === "ptrs" && secrets.size > 0);
  const wrapped = mapValues(values, (value, key) =>
    isSecret(key) && value !== undefined ? { [SIGNATURE_KEY]: SECRET_SIGNATURE, value } : value,
  );
  // A Struct cannot hold `undefined`, which JSON drops at every depth.
  return Struct.fromJavaScript(JSON.parse(JSON.stringify(wrapped)) as Record<string, JavaScriptValue>);
}

/** An exported resource's outputs in plain form, or nothing if a secret among them is still encrypted. */
export function revealSecrets(outputs: Values): Values | undefined {
  let sealed = false;
  const reveal = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(reveal);
    if (!isContainer(value)) return value ?? undefined;
    if (value[SIGNATURE_KEY] !== SECRET_SIGNATURE) return mapValues(value, reveal);
    if (typeof value.plaintext === "string") return reveal(JSON.parse(value.plaintext));
    return void (sealed = true);
  };
  const plain = mapValues(outputs, reveal);
  return sealed ? undefined : plain;
}

export function withSecrets({ values, secrets }: Properties, more: Iterable<string>): Properties {
  return { values, secrets: new Set([...secrets, ...more]) };
}
