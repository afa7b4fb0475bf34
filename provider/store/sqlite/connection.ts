import { setTimeout } from "node:timers/promises";
import type { SqliteDatabase, SqliteStatement } from "kysely";
import Libsql from "libsql";
import { explained, isBusy } from "./failures";

const LONGEST_PAUSE_MS = 25;

/** A libsql connection whose failures are explained, and which never blocks while it waits for a lock. */
export class Connection implements SqliteDatabase {
  readonly #native: Libsql.Database;
  /** libsql frees a statement only when it is collected, so each is prepared once. */
  readonly #statements = new Map<string, SqliteStatement>();

  constructor(private readonly file: string) {
    this.#native = explained(file, () => new Libsql(file, { timeout: 0 }));
  }

  /** Tries `script` until no other connection is in its way. */
  async executeWhenFree(script: string): Promise<void> {
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      try {
        return this.execute(script);
      } catch (error) {
        this.rollBack();
        if (!isBusy(error)) throw error;
      }
      await setTimeout(pause * (0.5 + Math.random()));
    }
  }

  execute(script: string): void {
    explained(this.file, () => this.#native.exec(script));
  }

  rollBack(): void {
    if (this.#native.inTransaction) this.execute("rollback");
  }

  prepare(text: string): SqliteStatement {
    // SQLite rolls back by itself on a full disk. Statements after that would each be committed alone.
    if (!this.#native.open || !this.#native.inTransaction) throw new Error("the transaction has ended");
    const statement = this.#statements.get(text) ?? this.#compile(text);
    this.#statements.set(text, statement);
    return statement;
  }

  close(): void {
    this.#statements.clear();
    this.#native.close();
  }

  #compile(text: string): SqliteStatement {
    const native = explained(this.file, () => this.#native.prepare(text));
    return {
      reader: native.reader,
      all: (parameters) => explained(this.file, () => native.all(parameters)),
      run: (parameters) => explained(this.file, () => native.run(parameters)),
      iterate: (parameters) => native.iterate(parameters),
    };
  }
}
