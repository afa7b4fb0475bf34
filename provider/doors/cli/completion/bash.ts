import { everyCommand, type Outline, type Value } from "./outline";

export function bashScript(program: Outline): string {
  const commands = everyCommand(program);
  return `_dnsform() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} command=dnsform words i
  # Bash makes three words of --format=json.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}; fi
  for ((i = 1; i < COMP_CWORD; i++)); do
    case "$command \${COMP_WORDS[i]}" in
      ${commands.map(({ fullName }) => `'${fullName}'`).join("|")}) command+=" \${COMP_WORDS[i]}" ;;
    esac
  done
  # With no reply, bash completes a path.
  COMPREPLY=()
  case "$command,$before,$word" in
    ${commands.flatMap(casesOf).join("\n    ")}
  esac
  compopt +o default 2> /dev/null
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _dnsform dnsform`;
}

function casesOf({ fullName, flags, operands, commands }: Outline): string[] {
  const offer = (value: Value) => (value === "path" ? "return ;;" : `words='${value.join(" ")}' ;;`);
  return [
    ...flags.flatMap(({ names, value }) =>
      value ? `${names.map((name) => `'${fullName},${name},'*`).join("|")}) ${offer(value)}` : [],
    ),
    `'${fullName},'*,-*) ${offer(flags.flatMap(({ names }) => names))}`,
    `'${fullName},'*) ${offer(commands.length > 0 ? commands.map(({ name }) => name) : operands)}`,
  ];
}
