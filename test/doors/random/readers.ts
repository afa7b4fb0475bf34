import { cli } from "../../support/cli";
import { teamManifest } from "../columns/command";
import { signedInAs } from "../columns/endpoint";
import { pluginFor } from "../columns/pulumi";
import { zonePath } from "../columns/rest-set";
import { absolute } from "../sets";

const printed = ({ stdout, stderr }) => stdout + stderr;

/** The ways to ask about a cell's zone without changing it. Each gives all that the user is shown. */
export const READERS = {
  history: ({ world, zone }, user) =>
    locally(world, user, "history", "--zone", zone, "-f", teamManifest({ world, zone }, [])),

  "a plan that deletes everything": ({ world, zone }, user) => {
    const manifest = { owner: "reader", backends: world.backends, zones: { [zone]: { manage: "all" } } };
    return locally(world, user, "plan", "-f", world.write(manifest));
  },

  async "import and history through an endpoint"({ world, zone }, user) {
    const options = ["-f", world.write({ owner: "reader" }), "--store", world.newPath("db")];
    const run = (...args) => cli([...args, ...options], { env: signedInAs(user, world) });
    return printed(await run("import", zone)) + printed(await run("history", "--zone", zone));
  },

  async "Pulumi's imports"({ world, zone, before }, user) {
    const plugin = await pluginFor(user, world);
    const read = (type, id) => plugin.read({ type, id }).catch(({ details }) => details);
    const sets = before.map(({ name, type }) => read("RecordSet", `${zone}/${name}/${type}`));
    return JSON.stringify(await Promise.all([read("ZoneRecords", zone), ...sets]));
  },

  async "the API's sets"({ world, zone }, user) {
    const sets = `${await zonePath({ world, zone })}/recordsets`;
    const { recordSets } = await world.ask("GET", sets);
    const search = `/recordsets?recordNameFilter=*${zone}`;
    return answers(world, user, [sets, search, ...recordSets.map(({ id }) => `${sets}/${id}`)]);
  },

  async "the API's change logs"({ world, zone, edits: [{ name, type }] }, user) {
    const path = await zonePath({ world, zone });
    const { zoneId, recordSetChanges } = await world.ask("GET", `${path}/recordsetchanges`);
    return answers(world, user, [
      `${path}/recordsetchanges`,
      `/metrics/health${path}/recordsetchangesfailure`,
      `/recordsetchange/history?zoneId=${zoneId}&fqdn=${absolute(name, zone)}&recordType=${type}`,
      ...recordSetChanges.map(({ id, recordSet }) => `${path}/recordsets/${recordSet.id}/changes/${id}`),
    ]);
  },
};

async function locally({ store }, user, ...args) {
  return printed(await cli([...args, "--store", store, "--as", user]));
}

async function answers(world, user, paths) {
  return JSON.stringify(await Promise.all(paths.map((path) => world.call(user, "GET", path))));
}
