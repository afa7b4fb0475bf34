import { DISK } from "../../../base/file-tree";
import { UserError } from "../../../base/problems";
import { installTerraformPlugin, REQUIRED_PROVIDERS } from "../../../project/terraform-plugin";
import { EXIT, type ExitStatus } from "../options";
import { printable } from "../printable";
import type { Terminal } from "../terminal";

export async function terraformInstall(
  _options: object,
  { out }: Terminal,
  [folder = "."]: readonly string[],
): Promise<ExitStatus> {
  if (DISK.kindOf(folder) !== "folder")
    throw new UserError({
      code: "FileNotFound",
      message: "there is no such folder",
      fix: "name the folder that Terraform runs in, or start one with dnsform init --terraform",
      place: { file: folder },
    });
  await out.print([
    `Installed the provider in ${printable(installTerraformPlugin(folder))}.`,
    "Run terraform init or tofu init, with this in each module that uses it:",
    "",
    REQUIRED_PROVIDERS,
  ]);
  return EXIT.fine;
}
