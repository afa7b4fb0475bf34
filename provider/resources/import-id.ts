import { UserError } from "../base/problems";

/** `[backend:]part/part/...`, where a part spells `/`, `:` and `%` as `%2F`, `%3A` and `%25`. */
export interface ImportId {
  readonly backend?: string;
  readonly parts: readonly string[];
}

export function formatId({ backend, parts }: ImportId): string {
  const escape = (part: string) => part.replace(/[%/:]/g, encodeURIComponent);
  return (backend === undefined ? "" : `${escape(backend)}:`) + parts.map(escape).join("/");
}

/** `form` shows the parts that must be there, such as `zone/name/type`; those in brackets may be left out, and repeated before `...`. */
export function parseId(id: string, form: string): ImportId {
  const unescape = (part: string) => part.replace(/%(?:25|2F|3A)/gi, decodeURIComponent);
  const [, backend, path = ""] = /^(?:([^/]+):)?(.*)$/s.exec(id) ?? [];
  const parts = path.split("/").map(unescape);
  const required = form.replace(/\[.*/, "").split("/").length;
  if (
    parts.length < required ||
    (parts.length > form.split("/").length && !form.endsWith("...")) ||
    parts.slice(0, required).includes("")
  ) {
    throw invalidId(id, form);
  }
  return { backend: backend && unescape(backend), parts };
}

export function invalidId(id: string, form: string): UserError {
  return new UserError({
    code: "InvalidImportId",
    message: `"${id}" is not an ID of this resource`,
    fix: `write [backend:]${form}, with %2F for a / within a part`,
  });
}
