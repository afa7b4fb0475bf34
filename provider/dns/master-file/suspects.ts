import { UserError } from "../../base/problems";
import type { Token } from "../tokenizer";
import { isWindowsExport } from "./exports";

/** Text that BIND would take as data, though its writer probably meant something else. */
interface Suspect {
  readonly pattern: RegExp;
  readonly evenQuoted?: boolean;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

const SUSPECTS: readonly Suspect[] = [
  {
    pattern: /\ufffd/,
    evenQuoted: true,
    code: "InvalidEncoding",
    message: "this field is not valid UTF-8",
    fix: "save the file as UTF-8, or write the byte as \\DDD",
  },
  {
    // eslint-disable-next-line no-control-regex -- they are what it looks for
    pattern: /[\x01-\x08\x0b\x0c\x0e-\x1f\u00a0\u2000-\u200b\u2028\u2029\u202f\u3000\ufeff]/,
    code: "InvalidSyntax",
    message: "this field holds a no-break space or another invisible character",
    fix: "retype it with plain spaces, or put it in quotes if it is meant",
  },
  {
    pattern: /[\u201c-\u201e]/,
    code: "InvalidSyntax",
    message: "this field has a curly quote, which quotes nothing",
    fix: 'use the straight quote "',
  },
  {
    pattern: /^```/m,
    code: "InvalidSyntax",
    message: "this is a Markdown fence",
    fix: "remove the line",
  },
];

const OCTAL_ESCAPE: Suspect = {
  pattern: /(?<!\\)\\[0-3][0-7][0-7]/,
  evenQuoted: true,
  code: "AmbiguousEscape",
  message: "this file has the header of Windows DNS, so this \\DDD escape may be octal, and not decimal",
  fix: 'write the character itself in quotes, or make the escapes decimal and remove the "Database file" comment',
};

/** A check for the entries of `text`. Most files hold no suspect, and then it costs nothing. */
export function suspectCheck(text: string, file: string): (tokens: readonly Token[]) => void {
  const possible = isWindowsExport(text) ? [...SUSPECTS, OCTAL_ESCAPE] : SUSPECTS;
  const present = possible.filter(({ pattern }) => pattern.test(text));
  return (tokens) => {
    for (const { pattern, evenQuoted, ...problem } of present) {
      const token = tokens.find(({ text, quoted }) => (evenQuoted || !quoted) && pattern.test(text));
      if (token) throw new UserError({ ...problem, place: { file, line: token.line, column: token.column } });
    }
  };
}
