import { DIALECTS } from "./dialects";
import { packageSchema } from "./schema";

/**
 * The schema for the engine. Pulumi puts an SDK that it generates into package.json under the schema's npm name. Under this
 * package's own name, which the code from `pulumi import` needs, that SDK would replace the package and its plugin.
 */
export function servedSchema(): object {
  return process.argv.includes("--for-local-sdk")
    ? packageSchema(DIALECTS.published, "@pulumi/dnsform")
    : packageSchema();
}
