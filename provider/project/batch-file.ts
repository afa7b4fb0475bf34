import { z } from "zod";
import { DISK } from "../base/file-tree";
import { MAX_FILE_BYTES, MAX_TABLE_ROWS } from "../base/limits";
import { type Place, type Problem, problemsOf, UserError } from "../base/problems";
import { decodeText } from "../base/text-file";
import { parseTtl } from "../dns/duration";
import { type EditRequest, editSchema } from "../model/edit";
import { isApiBatch, readApiBatch } from "./batch-json";
import { BATCH_COLUMNS, type BatchRow, readBatchTable } from "./batch-table";
import { conform } from "./conform";
import { isYamlFile, openYaml } from "./files";
import { looksLikeTable } from "./tables/headings";
import { refuseWorkbook } from "./tables/read-table";

const batchSchema = z.strictObject({
  changes: z.array(editSchema),
  comment: z.string().optional(),
  ownerGroup: z.string().min(1).optional(),
});

interface BatchFile {
  readonly request: EditRequest;
  readonly warnings: readonly Problem[];
  /** Of a property such as `changes[2]`. */
  readonly placeOf: (property: string) => Place;
}

/** Lends `work` the batch in a YAML, JSON or CSV file, and gives each problem that it throws the line of its change. */
export async function withBatchFile<Result>(
  path: string,
  work: (request: EditRequest, warnings: readonly Problem[]) => Promise<Result>,
): Promise<Result> {
  const bytes = DISK.read(path);
  refuseWorkbook(bytes, path);
  const isTable = !isYamlFile(path) && looksLikeTable(decodeText(bytes, path), path, BATCH_COLUMNS);
  const { request, warnings, placeOf } = isTable ? fromTable(bytes, path) : fromYaml(bytes, path);
  try {
    return await work(request, warnings);
  } catch (error) {
    const placed = ({ place }: Problem) => (place && "property" in place ? placeOf(place.property) : place);
    throw new UserError(problemsOf(error).map((problem) => ({ ...problem, place: placed(problem) })));
  }
}

function fromYaml(bytes: Buffer, path: string): BatchFile {
  const problems: Problem[] = [];
  // A pipe can be read only once.
  const root = openYaml(path, problems, { ...DISK, read: () => bytes });
  const request = isApiBatch(root) ? readApiBatch(root) : conform(batchSchema, root);
  if (!request || problems.length > 0) throw new UserError(problems);
  return { request, warnings: [], placeOf: (property) => root.at(property).place() };
}

function fromTable(bytes: Buffer, file: string): BatchFile {
  const limits = { maxBytes: MAX_FILE_BYTES, maxRows: MAX_TABLE_ROWS };
  const { rows, lines, warnings } = readBatchTable(bytes, file, limits, faultsOf);
  const changes = rows.map(({ ttl, value, ...rest }) => ({
    ...rest,
    ttl: ttl ? parseTtl(ttl) : undefined,
    value: value || undefined,
  }));
  const placeOf = (property: string) => ({ file, line: lines[Number(/\[(\d+)\]/.exec(property)?.[1])] });
  return { request: { changes }, warnings, placeOf };
}

function faultsOf({ inputName, type, ttl }: BatchRow): Problem[] {
  if (!inputName || !type)
    return [{ code: "InvalidRow", message: `the row has no ${type ? "name" : "type"}`, fix: "give it one" }];
  try {
    if (ttl) parseTtl(ttl);
    return [];
  } catch (error) {
    return problemsOf(error);
  }
}
