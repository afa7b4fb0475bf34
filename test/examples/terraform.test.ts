import { join } from "node:path";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { terraformShell } from "../support/installed-terraform";
import { copyExamples } from "./example";

test("terraform: makes its records on a server that it is given", async () => {
  const bind = await startBind({ zones: ["example.test"] });
  try {
    const folder = join(await copyExamples(), "terraform");
    await cli(["terraform", "install", folder]);
    const shell = terraformShell({ TF_VAR_backend: JSON.stringify(bind.backend) });
    expect(
      await shell("terraform fmt -check; terraform init; terraform apply -auto-approve", folder),
    ).toContain("5 added");
    expect(await bind.dig("www.example.test", "A")).toEqual(["192.0.2.11", "192.0.2.12"]);
    expect(await bind.dig("web2.example.test", "A")).toEqual(["192.0.2.12"]);
  } finally {
    await bind.stop();
  }
});
