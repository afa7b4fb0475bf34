import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "../../tools/run";
import { scratch } from "../support/scratch";

const RELEASED = `
  const transfer = dnsform.config.backends?.x.transfer;
  const server: string | undefined = transfer?.server;
  const key: dnsform.types.output.Key | undefined = transfer?.key;
  const zone = new dnsform.Zone("zone", { name: "a.test", transferConnection: transfer });
  zone.transferConnection.apply((own: dnsform.types.output.TransferConnection | undefined) => own?.key?.name);
  new dnsform.Provider("dns", { backends: dnsform.config.backends });
  new dnsform.RecordSet("www", { zone: zone.name, name: "www", type: "A", values: "192.0.2.1" });
  new dnsform.ZoneRecords("rest", { zone: zone.name, records: [{ name: "a", type: "A", values: "192.0.2.1" }] });`;

const SINCE = `
  new dnsform.Zone("none", { name: "a.test", transferConnection: "none" });
  new dnsform.Provider("dns", { backends: { x: { type: "rfc2136", transfer: { key: "none" } } } });
  // @ts-expect-error The published schema's any must not reach this SDK.
  new dnsform.RecordSet("www", { zone: "a.test", name: "www", type: "A", values: true });`;

test("what compiled against version 0.1.0 still does, beside the newer inputs", () => {
  const header = `import * as dnsform from ${JSON.stringify(join(ROOT, "dist/sdk/nodejs"))};`;
  const file = join(scratch({ "index.ts": header + RELEASED + SINCE }), "index.ts");
  const program = ts.createProgram([file], {
    strict: true,
    module: ts.ModuleKind.Node16,
    lib: ["lib.es2022.d.ts"],
    types: [],
  });
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
