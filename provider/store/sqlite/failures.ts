import { messageOf, systemCodeOf, UserError } from "../../base/problems";

const RESULT_CODES: Record<number, string> = {
  3: "PERM",
  5: "BUSY",
  8: "READONLY",
  10: "IOERR",
  11: "CORRUPT",
  13: "FULL",
  14: "CANTOPEN",
  15: "PROTOCOL",
  26: "NOTADB",
};

const FAILURES = [
  {
    codes: /^SQLITE_NOTADB/,
    code: "NotAStore",
    cause: "is not a dnsform store",
    fix: "choose another file",
  },
  {
    codes: /^SQLITE_CORRUPT/,
    code: "StoreDamaged",
    cause: "is damaged",
    fix: "restore it from a backup, or move it away to start an empty store",
  },
  {
    codes: /^(SQLITE_FULL|SQLITE_IOERR|ENOSPC|EDQUOT|EFBIG|EIO)/,
    code: "StoreDiskFailure",
    cause: "is on a disk that is full or failing",
    fix: "free some space, or move the store",
  },
  {
    codes: /^(SQLITE_(CANTOPEN|READONLY|PERM)|E[A-Z]+$)/,
    code: "StoreInaccessible",
    cause: "cannot be opened or written",
    fix: "check that you may write to it and to its folder, or choose another store",
  },
];

/** Runs `action`, and turns what the file system and SQLite say of `file` into advice. Bugs are thrown on. */
export function explained<Result>(file: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const code = codeOf(error);
    const failure = FAILURES.find(({ codes }) => codes.test(code));
    if (!failure) throw error;
    const detail = code === "SQLITE_CANTOPEN" ? "" : ` (${messageOf(error)})`;
    throw new UserError({
      code: failure.code,
      message: `${file} ${failure.cause}${detail}`,
      fix: failure.fix,
    });
  }
}

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|PROTOCOL)/.test(codeOf(error));
}

function codeOf(error: unknown): string {
  // libsql lacks names for some extended result codes. Their low byte is the primary code.
  const { rawCode } = Object(error) as { rawCode?: number };
  if (rawCode) return `SQLITE_${RESULT_CODES[rawCode & 0xff] ?? "ERROR"}`;
  // It gives no code when it cannot open a file.
  return systemCodeOf(error) || (messageOf(error).includes("Unable to open") ? "SQLITE_CANTOPEN" : "");
}
