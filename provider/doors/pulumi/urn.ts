export interface Urn {
  /** What the URNs of one stack of one project start with. */
  readonly stack: string;
  readonly stackName: string;
  readonly type: string;
  readonly name: string;
}

/** Reads `urn:pulumi:STACK::PROJECT::PARENT_TYPE$TYPE::NAME`. */
export function parseUrn(urn: string): Urn {
  const [stack = "", project = "", types = "", ...name] = urn.split("::");
  return {
    stack: `${stack}::${project}::`,
    stackName: stack.replace("urn:pulumi:", ""),
    type: types.split("$").at(-1) ?? "",
    name: name.join("::"),
  };
}

/** Nothing for the default provider, whose name holds its version. */
export function explicitName(providerUrn: string): string | undefined {
  const { name } = parseUrn(providerUrn);
  return /^(?:default(?:_\d.*)?)?$/.test(name) ? undefined : name;
}

export function tenantOf(providerUrn: string): string {
  return parseUrn(providerUrn).stack + (explicitName(providerUrn) ?? "default");
}
