const { delimiter, join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { engineFolder } = require("./binaries");

/** An environment in which `pulumi` keeps everything in `home`, sees no credentials and downloads nothing. */
function engineEnvironment(home) {
  return {
    PATH: [engineFolder(), process.env.PATH].join(delimiter),
    HOME: home,
    PULUMI_HOME: join(home, ".pulumi"),
    PULUMI_BACKEND_URL: pathToFileURL(home).href,
    PULUMI_CONFIG_PASSPHRASE: "test",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    PULUMI_DISABLE_REGISTRY_RESOLVE: "true",
    AWS_EC2_METADATA_DISABLED: "true",
    // Collecting garbage takes a third of a short run's time.
    GOGC: "off",
    GOMEMLIMIT: "512MiB",
    NO_COLOR: "1",
  };
}

module.exports = { engineEnvironment };
