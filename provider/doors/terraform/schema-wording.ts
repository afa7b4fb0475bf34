import { type Block, DATA_SOURCE_BLOCKS, PROVIDER_BLOCK, RESOURCE_BLOCKS } from "./schema";
import { type Field, fieldsWithin, type Type } from "./schema-types";

/** Quoted text, which is the user's; a setting as YAML has it; a name in backticks; or a word that is no part of a name or a path. */
const PIECES = /"[^"]*"|`(\w+): (\w+)`|`\w+`|(?<![\w/-])[A-Za-z]+(?![\w/-]|\.\w)/g;

let spellings: ReadonlyMap<string, string> | undefined;

/** Spells the settings and resources that a description or a message names as Terraform does. */
export function respell(text: string): string {
  const known = (spellings ??= gatherSpellings());
  return text.replace(PIECES, (piece, key: string | undefined, value: string) => {
    if (key === undefined) return known.get(piece) ?? piece;
    return `\`${known.get(key) ?? key} = ${/^(?:true|false|\d+)$/.test(value) ? value : `"${value}"`}\``;
  });
}

/** Spells a path such as `routing.euWest.healthCheck`. The keys that the user chose stay as they are. */
export function respellPath(path: string, { attributes }: Block): string {
  let type: Type = { kind: "object", fields: attributes };
  return path.replace(/\[[^\]]*\]|[^.[]+/g, (step) => {
    const field = type.kind === "object" ? type.fields.find(({ property }) => property === step) : undefined;
    type = "of" in type ? type.of : (field?.type ?? type);
    return field?.name ?? step;
  });
}

function gatherSpellings(): Map<string, string> {
  const all = (fields: readonly Field[]): Field[] =>
    fields.flatMap((field) => [field, ...all(fieldsWithin(field.type))]);
  const blocks = [PROVIDER_BLOCK, ...RESOURCE_BLOCKS.values(), ...DATA_SOURCE_BLOCKS.values()];
  const fields = blocks.flatMap(({ attributes }) => all(attributes));
  const found = new Map<string, string>();
  for (const { property, name } of fields) {
    found.set(`\`${property}\``, `\`${name}\``);
    // A bare "connection" is most often the network's.
    if (/[A-Z]/.test(property)) found.set(property, name);
  }
  for (const [typeName, { shape }] of RESOURCE_BLOCKS) {
    found.set(`\`${shape.name}\``, `\`${typeName}\``);
    // A bare "Zone" or "Group" may only begin a sentence.
    if (/.[A-Z]/.test(shape.name)) found.set(shape.name, typeName);
  }
  return found;
}
