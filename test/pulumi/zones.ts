import { startBind } from "../support/bind";
import { resource, yamlStack } from "./yaml-stack";

const ZONES = Array.from({ length: 30 }, (_, number) => `z${number}.test`);

/** One BIND for a test file. Each call of what it gives is a new stack, with a zone of its own. */
export function stacksOnBind() {
  const unused = [...ZONES];
  let bind;
  beforeAll(async () => (bind = await startBind({ zones: ZONES })));
  afterAll(() => bind?.stop());
  return async () => {
    const zone = unused.pop();
    return {
      bind,
      zone,
      stack: await yamlStack(bind.backend),
      record: (name, type, values, options?) => resource("RecordSet", { zone, name, type, values }, options),
      list: (records, settings?, options?) =>
        resource("ZoneRecords", { zone, records, ...settings }, options),
      dig: (name, type = "A") => bind.dig(`${name}.${zone}`, type),
    };
  };
}

export const item = (name, values = "192.0.2.1", type = "A") => ({ name, type, values });
