/** Terraform reserves `connection` in a resource, and in `.tf.json` keeps it from the provider without a word. */
const RENAMED = new Map([["connection", "zone_connection"]]);

export function attributeNameOf(property: string): string {
  return RENAMED.get(property) ?? snakeCase(property);
}

function snakeCase(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();
}

/** `RecordSet` is `dnsform_record_set`, and `getZone` the data source `dnsform_zone`. */
export function typeNameOf(shapeName: string): string {
  return `dnsform_${snakeCase(shapeName.replace(/^get/, ""))}`;
}
