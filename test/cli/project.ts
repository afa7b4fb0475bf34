import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { cli, type CliOptions } from "../support/cli";
import { scratch } from "../support/scratch";

/** A folder with a manifest, and the CLI pointed at it. */
export function project(manifest: object | string) {
  const folder = scratch();
  const file = join(folder, "dnsform.yaml");
  const declare = (next: object | string) =>
    writeFileSync(file, typeof next === "string" ? next : stringify(next));
  const run = (line: string, options?: CliOptions) => cli([...line.split(" "), "-f", file], options);
  declare(manifest);
  return {
    folder,
    file,
    declare,
    run,
    async apply(next = manifest, ...flags: string[]) {
      declare(next);
      const result = await run(["apply --yes", ...flags].join(" "));
      expect(result).toMatchObject({ status: 0, stderr: expect.not.stringContaining("error") });
      return result;
    },
    changes: async (line = "plan") => JSON.parse((await run(`${line} --format json`)).stdout).changes,
  };
}
