import { everyCommand, type Flag, type Outline, type Value } from "./outline";

/** It works both when sourced and as the file `_dnsform` on `fpath`. */
export function zshScript(program: Outline): string {
  return `#compdef dnsform
${everyCommand(program).map(functionOf).join("\n")}
if [[ $funcstack[1] == _dnsform ]]; then _dnsform "$@"; else compdef _dnsform dnsform; fi`;
}

function functionOf({ fullName, flags, operands, commands }: Outline): string {
  const self = `_${fullName.replaceAll(" ", "_")}`;
  const specs = flags.flatMap(specsOf).map(quoted).join(" \\\n    ");
  if (commands.length === 0) return `${self}() {\n  _arguments ${specs} '*: :${actionOf(operands)}'\n}`;
  return `${self}() {
  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a described=(${commands.map(({ name, description }) => quoted(`${name}:${description}`)).join("\n    ")})
  _arguments -C ${specs} '1: :->command' '*:: :->rest' && return
  case $state in
    command) _describe command described ;;
    rest) (( $+functions[${self}_$words[1]] )) && ${self}_$words[1] ;;
  esac
}`;
}

function specsOf({ names, description, value }: Flag): string[] {
  const help = `[${description.replace(/[\\[\]:]/g, "\\$&")}]`;
  // The star offers it again, since some may be repeated.
  return names.map((name) =>
    value ? `*${name}${name.startsWith("--") ? "=" : "+"}${help}: :${actionOf(value)}` : `${name}${help}`,
  );
}

function actionOf(value: Value): string {
  if (value === "path") return "_files";
  // Without the guard, a word that starts with a dash would pass for free text, and no option would be inserted.
  return value.length > 0 ? `(${value.join(" ")})` : '_guard "^-*" text';
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
