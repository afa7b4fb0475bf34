import { dirname, isAbsolute, join, resolve } from "node:path";
import { DISK } from "../../../base/file-tree";
import { throwIfAny, UserError } from "../../../base/problems";
import { isInside } from "../../../dns/master-file/include";
import type { Name } from "../../../dns/name";
import { DEFAULT_TTL } from "../../../model/spelling";
import type { Entry } from "../../entry";
import { readTtl } from "../../records";
import type { RecordsFile } from "../formats/format";
import { readRecordsFile } from "../formats/read-records-file";
import { isFalse, isTrue, optionalText } from "./yaml";
import { type OctodnsOptions, readOctodns } from "./zone-file";

/** A provider that octoDNS reads records from. */
export interface OctodnsSource {
  /** Its zones as its files spell them, without a last dot. */
  readonly zones: readonly string[];
  /** Its records replace those of earlier sources. */
  readonly replaces: boolean;
  /** Reads the files of the zone `spelled` as those of `zone`. */
  read(
    spelled: string,
    zone: Name,
    options: Pick<OctodnsOptions, "target" | "lenient" | "valueOptions" | "apexCname">,
  ): RecordsFile[];
}

/** The paths of each zone's files in a folder. */
type Finder = (directory: string) => Map<string, string[]>;

export function classOf(provider: Entry): string {
  return optionalText(provider.get("class"))?.split(".").at(-1) ?? "";
}

export function openSource(provider: Entry, fallbackTtl = DEFAULT_TTL): OctodnsSource {
  const kind = classOf(provider);
  const isYaml = /^(Split)?YamlProvider$/.test(kind);
  if (!isYaml && !/^ZoneFile(Source|Provider)$/.test(kind)) {
    throw new UserError({
      code: "UnknownSource",
      message: `the source ${provider.key} is ${kind ? `a ${kind}, and not a folder of YAML or zone files` : "not among the providers"}`,
      fix: "write its zones to files with octodns-dump, and import those",
      place: provider.place(),
    });
  }
  const extension = provider.get("file_extension").value;
  const find = isYaml
    ? yamlFinder(provider, kind)
    : fileFinder(typeof extension === "string" ? extension : ".");
  const { base, directory, paths } = findDirectory(provider, find);
  const root = isInside(base, process.cwd()) ? process.cwd() : base;
  const shared = optionalText(provider.get("shared_filename"));
  const defaultTtl = readTtl(provider.get("default_ttl")) ?? fallbackTtl;
  const escapedSemicolons = !isFalse(provider.get("escaped_semicolons"));
  throwIfAny(provider.problems.splice(0));
  return {
    zones: [...paths.keys()],
    replaces: isTrue(provider.get("populate_should_replace")),
    read(spelled, zone, options) {
      const own = paths.get(spelled) ?? paths.get(zone.slice(0, -1)) ?? [];
      const files = [...own, ...(shared ? [join(directory, shared)] : [])].sort();
      if (files.length === 0 && !isTrue(provider.get("ignore_missing_zones"))) {
        const message = `${directory} has no file for ${spelled}`;
        throw new UserError({
          code: "FileNotFound",
          message,
          fix: "check the zone's name",
          place: provider.place(),
        });
      }
      return files.map((path) =>
        isYaml
          ? readOctodns(path, zone, { ...options, root, defaultTtl, escapedSemicolons })
          : readRecordsFile(path, zone, { root, defaultTtl }),
      );
    },
  };
}

/** octoDNS starts from its working folder, which no config records: it is the config's, one above that, or ours. */
function findDirectory(provider: Entry, find: Finder) {
  const setting = provider.get("directory");
  const written = optionalText(setting) ?? ".";
  const config = provider.source.path;
  const near = [".", "..", "../.."].map((step) => join(dirname(config), step));
  for (const base of isInside(resolve(config), process.cwd()) ? [".", ...near] : [...near, "."]) {
    const directory = isAbsolute(written) ? written : join(base, written);
    const paths = new Map(
      [...find(directory)].filter(([, [path = ""]]) => resolve(path) !== resolve(config)),
    );
    if (paths.size > 0) return { base: resolve(base), directory, paths };
  }
  throw new UserError({
    code: "FileNotFound",
    message: `there are no zone files in ${written}`,
    fix: "run this from the folder that octoDNS is run from",
    place: setting.place(),
  });
}

function fileFinder(extension: string, kind = "file"): Finder {
  return (directory) => {
    const found = new Map<string, string[]>();
    for (const name of DISK.list(directory)?.sort() ?? []) {
      const [stem, path] = [name.slice(0, name.length - extension.length), join(directory, name)];
      const isZone = name.endsWith(extension) && !name.startsWith(".") && stem.includes(".");
      if (isZone && DISK.kindOf(path) === kind) found.set(stem, [path]);
    }
    return found;
  };
}

/** A zone is one file, a folder of files, or both. */
function yamlFinder(provider: Entry, kind: string): Finder {
  const onlySplit = kind === "SplitYamlProvider";
  const extension = onlySplit
    ? (optionalText(provider.get("extension")) ?? ".")
    : optionalText(provider.get("split_extension"));
  return (directory) => {
    const found =
      onlySplit || isTrue(provider.get("disable_zonefile"))
        ? new Map<string, string[]>()
        : fileFinder(".yaml")(directory);
    for (const [zone, [folder = ""]] of extension ? fileFinder(extension, "folder")(directory) : []) {
      const parts = DISK.list(folder)?.filter((name) => name.endsWith(".yaml")) ?? [];
      found.set(zone, [...(found.get(zone) ?? []), ...parts.map((name) => join(folder, name))]);
    }
    return found;
  };
}
