import { dirname, resolve } from "node:path";
import { DISK } from "../../../base/file-tree";
import { problemsOf, UserError } from "../../../base/problems";
import { isInside } from "../../../dns/master-file/include";
import { decodeMasterFile } from "../../../dns/master-file/text";
import type { Name } from "../../../dns/name";
import { refuseWorkbook } from "../../tables/read-table";
import { cli53 } from "./cli53";
import { cloudflare } from "./cloudflare";
import { dnscontrol } from "./dnscontrol";
import type { Format, RecordsFile, RecordsOptions, RecordsSource } from "./format";
import { gcloud } from "./gcloud";
import { godaddy } from "./godaddy";
import { masterFile } from "./master-file";
import { octodns } from "./octodns";
import { route53 } from "./route53";
import { table } from "./table";
import { windows } from "./windows";

/** The first that recognises a file reads it. What none does is a plain zone file. */
const FORMATS: readonly Format[] = [
  route53,
  gcloud,
  dnscontrol,
  octodns,
  table,
  cloudflare,
  cli53,
  godaddy,
  windows,
];

/** Reads the records of `zone` from a file in any format that dnsform knows. */
export function readRecordsFile(path: string, zone: Name, options: RecordsOptions = {}): RecordsFile {
  const source = openRecordsFile(path, zone, options);
  return readAs(FORMATS.find((format) => format.recognises(source)) ?? masterFile, source);
}

function openRecordsFile(path: string, zone: Name, options: RecordsOptions): RecordsSource {
  const { files = DISK } = options;
  const root =
    options.root ?? (isInside(resolve(path), process.cwd()) ? process.cwd() : dirname(resolve(path)));
  const [file, bytes] = [files.label(path), files.read(path)];
  refuseWorkbook(bytes, file);
  return { ...options, path, file, bytes, text: decodeMasterFile(bytes, file), zone, files, root };
}

/** The first problem names the format, since a wrong guess at it would explain them all. */
function readAs(format: Format, source: RecordsSource): RecordsFile {
  try {
    return format.read(source);
  } catch (error) {
    throw new UserError(
      problemsOf(error).map((problem, at) =>
        at === 0 ? { ...problem, message: `${problem.message} (read as ${format.name})` } : problem,
      ),
    );
  }
}
