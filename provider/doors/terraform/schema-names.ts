export function snakeCase(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();
}

/** `RecordSet` is `dnsform_record_set`, and `getZone` the data source `dnsform_zone`. */
export function typeNameOf(shapeName: string): string {
  return `dnsform_${snakeCase(shapeName.replace(/^get/, ""))}`;
}
