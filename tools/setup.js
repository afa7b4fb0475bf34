// Everything that the tests need. `npm test` runs this first.
const { actionlint } = require("./actionlint/binary");
const { installAndBuild } = require("./build");
const { installDebianPackages } = require("./debian");
const { engineFolder, hostsFolder, sdkGenerator } = require("./pulumi/binaries");
const { goPrograms } = require("./pulumi/go-programs");
const { pythonEnvironment } = require("./python");
const { main } = require("./run");
const { terraformBinary } = require("./terraform/binary");

main(() => {
  installAndBuild();
  installDebianPackages();
  engineFolder();
  hostsFolder();
  sdkGenerator();
  goPrograms();
  terraformBinary();
  actionlint();
  for (const name of ["moto", "octodns-cloudflare", "octodns-googlecloud", "pulumi", "vinyldns"])
    pythonEnvironment(`${__dirname}/requirements/${name}.txt`);
});
