import { YAMLException } from "js-yaml";
import type { z } from "zod";
import { UserError } from "../../../base/problems";
import { decodeText } from "../../../base/text-file";
import { syntaxProblem } from "../../yaml/syntax-errors";
import { overexpands, parseTrees, type Tree } from "../../yaml/tree";
import type { RecordsSource } from "./format";

/** Each document of a YAML or JSON file that a tool wrote, where every scalar is text. A list counts as its items. */
export function readDocuments<Schema extends z.ZodType>(
  { bytes, file }: RecordsSource,
  schema: Schema,
): z.output<Schema>[] {
  const text = decodeText(bytes, file);
  const trees = parse(text, file);
  const refusal = (code: string, message: string) =>
    new UserError({ code, message, fix: "export it again", place: { file } });
  if (overexpands(trees, text))
    throw refusal("TooManyAliases", "the aliases of this file contain themselves, or repeat too much");
  const items = trees.flat();
  return items.map((item, index) => {
    const { data, error } = schema.safeParse(item);
    if (!error) return data;
    const path = error.issues[0]?.path.map(String).join(".");
    const whole = items.length > 1 ? `item ${index + 1}` : "the file";
    throw refusal("WrongShape", `${path ? `${path} of ${whole}` : whole} is missing or has the wrong shape`);
  });
}

function parse(text: string, file: string): Tree[] {
  try {
    return parseTrees(text);
  } catch (error) {
    throw error instanceof YAMLException ? new UserError(syntaxProblem(file, text, error)) : error;
  }
}
