import { OPERATOR, rule } from "./row";
import { absolute, find, linesOf, setsOf, valuesOf, ttlOf } from "./sets";
import { ADMIN_GROUP } from "./world";

/** Sets up the zones of cells that differ only in their doors, users and edits, and sends them all at once. */
export async function runCells(cells, world) {
  const { meanwhile } = cells[0].row;
  await setUp(cells, world);

  // What happens in between waits until every door has got that far, or has ended.
  const arrivals = [];
  const arrived = cells.map((_, index) => new Promise((resolve) => (arrivals[index] = resolve)));
  const happened = meanwhile && Promise.all(arrived).then(() => interfere(cells, world, meanwhile));
  const outcomes = cells.map(async (cell, index) => {
    let waited = false;
    const wait = async () => {
      waited = true;
      arrivals[index]();
      await happened;
    };
    const outcome = await cell.door
      .send({ ...cell, world, meanwhile: wait })
      .catch((error) => ({ verdict: `threw ${error.stack}`, shown: "" }));
    arrivals[index]();
    return meanwhile && !waited ? { ...outcome, verdict: `${outcome.verdict}, too early` } : outcome;
  });
  return (await Promise.all([Promise.all(outcomes), happened]))[0];
}

async function setUp(cells, world) {
  const [{ row }] = cells;
  await world.forgetZones();
  for (const { zone } of cells.filter(({ live }) => find(live, { name: "@", type: "NS" })))
    await world.bind.nsupdate(zone, `delete ${zone}. NS ${absolute("ns1", zone)}`);
  await addOthers(cells, world, row.others);
  const manifest = operatorsManifest(cells, world, row);
  await world.operate(manifest, "apply", "--yes");
  await world.operate(manifest, "sync");
  // A batch gives sets an owner group, and leaves them to any manifest or stack.
  for (const ownerGroup of Object.keys(row.owned ?? {})) {
    const changes = cells.flatMap(({ owned, zone }) =>
      owned.filter((set) => set.ownerGroup === ownerGroup).flatMap((set) => additions(set, zone)),
    );
    await world.operate({}, "batch", world.write({ ownerGroup, changes }), "--yes");
  }
}

function additions(set, zone) {
  const change = { changeType: "Add", inputName: absolute(set.name, zone), type: set.type, ttl: ttlOf(set) };
  return valuesOf(set).map((value) => ({ ...change, value }));
}

async function interfere(cells, world, { outside, others, ...governance }) {
  await addOthers(cells, world, others);
  if (outside) await Promise.all(cells.map(({ zone }) => editOutside(world.bind, zone, outside)));
  if (Object.keys(governance).length > 0)
    await world.operate(
      operatorsManifest(cells, world, { ...cells[0].row, ...governance }),
      "apply",
      "--yes",
    );
}

async function addOthers(cells, { bind }, lines = []) {
  for (const { zone } of lines.length > 0 ? cells : [])
    await bind.nsupdate(zone, ...linesOf(setsOf(lines), zone).map((line) => `add ${line}`));
}

function editOutside(bind, zone, edits) {
  const commands = edits.flatMap((edit) => [
    `delete ${absolute(edit.name, zone)} ${edit.type}`,
    ...linesOf([edit], zone).map((line) => `add ${line}`),
  ]);
  return bind.nsupdate(zone, ...commands);
}

function operatorsManifest(cells, { policy }, governance) {
  const {
    adminGroup = ADMIN_GROUP,
    shared,
    acl = [rule("Delete")],
    groups = {},
    storedPolicy,
    ptrs,
  } = governance;
  const settings = ({ network }) => ({
    ...(adminGroup && { adminGroup, email: "dns@example.test", shared }),
    acl: acl.map((entry) => ({ ...entry, recordMask: entry.recordMask?.replace("192.0.2", network) })),
  });
  return {
    owner: "operator",
    policy: { ...policy, ...storedPolicy },
    groups: Object.fromEntries(
      Object.entries(groups).map(([name, members]) => [name, { admins: [OPERATOR], members }]),
    ),
    zones: Object.fromEntries(
      cells.flatMap((cell) => [
        [cell.zone, settings(cell)],
        ...(cell.ptrs ? [[cell.ptrs.zone, { ...settings(cell), ...(ptrs?.acl && { acl: ptrs.acl }) }]] : []),
      ]),
    ),
  };
}
