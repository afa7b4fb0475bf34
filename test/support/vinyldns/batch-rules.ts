import { may } from "./access";
import { setAt } from "./processor";
import { failing, isDotted, isReverse } from "./record-rules";

const HOST = /^(?:\*\.)?(?:\w(?:[\w/-]{0,61}\w)?\.)+$/;
const TYPES = ["A", "AAAA", "CNAME", "MX", "NS", "NAPTR", "SRV", "TXT"];

/** Finds a change's zone and set. PTRs, which are named by address, are not modelled. */
export function locate(change, zones) {
  const { inputName, type } = change;
  const [zone] = zones
    .filter(({ name }) => `.${inputName}`.endsWith(`.${name}`))
    .sort((a, b) => b.name.length - a.name.length);
  if (!zone) return change;
  const name = inputName === zone.name ? inputName : inputName.slice(0, -zone.name.length - 1);
  return { ...change, zone, name, old: setAt(zone.sets, { name, type }) };
}

/** BatchChangeValidations, for one of the located changes `all`: what is fatal, and what a reviewer may pass. */
export function judge(change, all, { user, ownerGroupId, reviewNames }) {
  const { changeType, inputName, type, ttl = 7200, record = {}, zone, name, old } = change;
  const target = record.cname ?? record.exchange ?? record.nsdname ?? record.target ?? record.replacement;
  const fatal = failing({
    [`Invalid Batch Record Type: ${type}`]: TYPES.includes(type),
    [`Invalid domain name: "${inputName}"`]: HOST.test(inputName),
    [`Invalid domain name: "${target}", in its record`]: !target || HOST.test(target),
    [`Invalid Cname: "${target}"`]: !record.cname?.includes("/") || isReverse(inputName),
    [`Invalid TTL: "${ttl}"`]: ttl >= 30,
    'Invalid length: "", length needs to be between 1 and 64764 characters.': record.text !== "",
    [`Invalid Record Type In Reverse Zone: ${type}`]:
      !isReverse(inputName) || ["CNAME", "TXT"].includes(type),
  });
  const undiscovered = `Zone Discovery Failed: zone for "${inputName}" does not exist in VinylDNS.`;
  if (!zone) return { fatal, soft: [undiscovered] };

  const has = (kind, ofType) =>
    all.some((other) => other.inputName === inputName && other.changeType === kind && other.type === ofType);
  const adds = changeType === "Add";
  const isNew = adds && !(old && has("DeleteRecordSet", type));
  const rival = zone.sets.find(
    (set) =>
      set.name === name &&
      set.type !== type &&
      [set.type, type].includes("CNAME") &&
      !has("DeleteRecordSet", set.type),
  );
  const needed = has("Add", type) ? "Write" : "Delete";
  const inContext = failing({
    [`User "${user.userName}" is not authorized.`]: may(user, zone, old ?? { name, type }, needed),
    [`Record "${inputName}" Already Exists: cannot add an existing record`]: !(isNew && old),
    [`CNAME Conflict: CNAME record names must be unique. Existing record with name "${inputName}"`]: !(
      isNew && rival
    ),
    [`Zone "${zone.name}" is a shared zone, so owner group ID must be specified for record "${name}".`]:
      !adds || !zone.shared || ownerGroupId || old?.ownerGroupId,
  });
  const soft = failing({
    [undiscovered]: !isNew || type === "TXT" || !isDotted(name, zone),
    [`Record set with name "${inputName}" requires manual review.`]: !reviewNames.some((pattern) =>
      new RegExp(`^(?:${pattern})$`, "i").test(inputName),
    ),
  });
  return { fatal: [...fatal, ...inContext], soft };
}
