/** How a schema types the two kinds of union that no one spelling carries into every language. */
export interface Dialect {
  /** A list, or one item alone: `values`. */
  readonly listOrOne: "union" | "list" | "any";
  /** An object, or the word "none": `transfer` and its `key`. */
  readonly objectOrNone: Readonly<Record<"input" | "output", "union" | "object" | "any">>;
}

export const DIALECTS = {
  /**
   * For readers in any language. YAML refuses one string where a list is declared, and Python a list where a
   * union is. YAML reads no field of a union, and Go cannot read "none" into an object. All of them take `any`.
   */
  published: { listOrOne: "any", objectOrNone: { input: "union", output: "any" } },
  pythonAndGo: { listOrOne: "list", objectOrNone: { input: "union", output: "union" } },
  /** Programs read these outputs' fields, which a union with a word would keep from compiling. */
  typescript: { listOrOne: "union", objectOrNone: { input: "union", output: "object" } },
  /** A named type has one definition for inputs and outputs, so TypeScript's output types come from a second. */
  typescriptOutputs: { listOrOne: "union", objectOrNone: { input: "object", output: "object" } },
} satisfies Record<string, Dialect>;
