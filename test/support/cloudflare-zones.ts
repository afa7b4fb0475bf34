import { project } from "../cli/project";
import { type CloudflareDouble, startCloudflare } from "./cloudflare-double";

/** One double for a test file. Each call of what it gives is a project with a zone of its own. */
export function projectsOnCloudflare() {
  let cloud: CloudflareDouble;
  let usualLimits;
  let count = 0;
  beforeAll(async () => (usualLimits = { ...(cloud = await startCloudflare()).limits }));
  afterEach(() => {
    cloud.reset();
    Object.assign(cloud.limits, usualLimits);
  });
  afterAll(() => cloud.stop());

  return (kind = {}) => {
    const zone = `z${count++}.test`;
    const { id } = cloud.createZone(zone, kind);
    const manifest = (records, settings = {}, backend = {}) => ({
      backends: { cf: { ...cloud.backend, ...backend } },
      zones: { [zone]: { ttl: 300, records, ...settings } },
    });
    const dns = project(manifest({}));
    return {
      cloud,
      zone,
      id,
      dns,
      manifest,
      /** Takes a line such as `www 300 A 192.0.2.1`. */
      add: (line: string, extras?: object) =>
        cloud.add(zone, line.replace(" ", `.${zone} `).replace("@.", ""), extras),
      /** In the same form, without the SOA and apex NS. */
      held: async () =>
        (await cloud.axfr(zone))
          .slice(3)
          .map((line) => line.replace(`${zone}. `, "@ ").replace(".@", ""))
          .sort(),
      run(line: string, ...declared: Parameters<typeof manifest>) {
        dns.declare(manifest(...declared));
        return dns.run(line);
      },
      apply: (records, settings?) =>
        dns.apply(manifest(records, settings), "--overwrite --allow-mass-delete"),
      batches: () => cloud.requests.filter(isBatch),
    };
  };
}

export const isBatch = ({ path }) => path.endsWith("/batch");
export const failure = (text: RegExp) => ({ status: 1, stderr: expect.stringMatching(text) });
