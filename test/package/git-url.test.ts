import { pathToFileURL } from "node:url";
import { copyCheckout } from "../support/checkout";
import { run } from "../support/pulumi";
import { scratch } from "../support/scratch";
import { install, INSTALL_TIMEOUT_MS, testInstalledPackage } from "./installed";

const folder = scratch({ "package.json": "{}" });

beforeAll(async () => {
  const repository = scratch();
  await copyCheckout(repository);
  const settings = ["user.name=test", "user.email=test@example.test", "commit.gpgSign=false"];
  const git = (...args) =>
    run("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], repository);
  await git("add", ".");
  await git("commit", "--quiet", "--message", "The working tree");
  await install(`git+${pathToFileURL(repository)}`, folder);
}, INSTALL_TIMEOUT_MS);

testInstalledPackage(folder);
