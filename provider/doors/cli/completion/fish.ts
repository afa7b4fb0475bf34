import { everyCommand, type Outline, type Value } from "./outline";

export function fishScript(program: Outline): string {
  const commands = everyCommand(program);
  return `function __dnsform_in
  set -l command dnsform
  for word in (commandline -opc)[2..-1]
    if contains -- "$command $word" ${commands.map(({ fullName }) => quoted(fullName)).join(" ")}
      set command "$command $word"
    end
  end
  test "$command" = "$argv"
end
complete -c dnsform -e
complete -c dnsform -f
${commands.flatMap(rulesOf).join("\n")}`;
}

function rulesOf({ fullName, flags, operands, commands }: Outline): string[] {
  const offer = (value: Value) => (value === "path" ? "-F" : `-f -a ${quoted(value.join(" "))}`);
  return [
    offer(operands),
    ...commands.map(({ name, description }) => `-a ${name} -d ${quoted(description)}`),
    ...flags.map(({ names, description, value }) =>
      [
        ...names.map((name) => name.replace(/^--?/, (dashes) => (dashes === "-" ? "-s " : "-l "))),
        ...(value ? ["-r", offer(value)] : []),
        `-d ${quoted(description)}`,
      ].join(" "),
    ),
  ].map((rule) => `complete -c dnsform -n '__dnsform_in ${fullName}' ${rule}`);
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
