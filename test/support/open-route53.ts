import { openZone } from "../../provider/backends/open-zone";
import route53, { connectRoute53 } from "../../provider/backends/route53";

/** A zone as the pipeline has it. */
export function openRoute53(config, zone, timing?) {
  return openZone(route53, connectRoute53(config, timing), zone, false);
}
