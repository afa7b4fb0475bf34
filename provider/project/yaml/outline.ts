import type { CST } from "yaml";
import type { Step } from "./tree";

/** Where an item of a map or a list stands, as offsets into the text. */
export interface Spot {
  readonly key: number;
  readonly value: number;
  readonly children?: ReadonlyMap<Step, Spot>;
  readonly alias?: string;
}

export interface Outline {
  readonly documents: readonly Spot[];
  readonly anchors: ReadonlyMap<string, Spot>;
  readonly repeatedKeys: readonly { readonly first: number; readonly again: number }[];
  /** The offsets of keys that are a list, a map or nothing. */
  readonly oddKeys: readonly number[];
}

type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

const ITEMS_HELD = 256;
/** The parser still edits the last two items of an open collection. */
const ITEMS_OPEN = 2;

/** The offsets of everything in a text, in one pass and without ever holding its whole syntax tree. */
export function outlineOf(text: string): Outline {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- places are read synchronously, and seldom
  const { CST, Lexer, Parser } = require("yaml") as typeof import("yaml");
  const documents: Spot[] = [];
  const anchors = new Map<string, Spot>();
  const repeatedKeys: { first: number; again: number }[] = [];
  const oddKeys: number[] = [];
  const gathered = new Map<Collection, Map<Step, Spot>>();

  function spotOf(key: number, value: CST.Token | undefined): Spot {
    if (!value) return { key, value: key };
    if (value.type === "alias") return { key, value: value.offset, alias: value.source.slice(1) };
    if (!CST.isCollection(value)) return { key, value: value.offset };
    const children = gather(value, value.items.length);
    gathered.delete(value);
    return { key, value: value.offset, children };
  }

  function gather(collection: Collection, count: number): Map<Step, Spot> {
    const children = gathered.get(collection) ?? new Map<Step, Spot>();
    gathered.set(collection, children);
    const items: CST.CollectionItem[] = collection.items.splice(0, count);
    for (const { start, key, sep = [], value } of items) {
      const first =
        key ?? value ?? [...start, ...sep].find(({ type }) => /^(seq-item|map-value)-ind$/.test(type));
      if (!first) continue;
      const spot = spotOf(first.offset, value);
      const anchor = [...start, ...sep].findLast(({ type }) => type === "anchor");
      if (anchor) anchors.set(anchor.source.slice(1), spot);

      const step = hasKeys(collection) ? keyText(key) : children.size;
      const earlier = step === undefined ? undefined : children.get(step);
      if (earlier && step !== "<<") repeatedKeys.push({ first: earlier.key, again: spot.key });
      if (step !== undefined) children.set(step, spot);
      else if (key?.type !== "alias") oddKeys.push(spot.key);
    }
    return children;
  }

  function keyText(key: CST.Token | null | undefined): string | undefined {
    if (!CST.isScalar(key) || key.source === "~") return undefined;
    return CST.resolveAsScalar(key, false, () => undefined).value;
  }

  const parser = new Parser();
  const take = (tokens: Iterable<CST.Token>) => {
    for (const token of tokens)
      if (token.type === "document" && token.value) documents.push(spotOf(token.offset, token.value));
  };
  for (const lexeme of new Lexer().lex(text)) {
    take(parser.next(lexeme));
    const open = parser.stack.at(-1);
    if (CST.isCollection(open) && open.items.length > ITEMS_HELD && hasKeys(open))
      gather(open, open.items.length - ITEMS_OPEN);
  }
  take(parser.end());
  return { documents, anchors, repeatedKeys, oddKeys };
}

/** The spot at `path`, through aliases and merges, or else the nearest one above it. */
export function spotAt({ documents, anchors }: Outline, path: readonly Step[]): Spot | undefined {
  const childOf = (spot: Spot, step: Step, seen: Set<Spot>): Spot | undefined => {
    const holder = spot.alias === undefined ? spot : anchors.get(spot.alias);
    if (!holder || seen.size === seen.add(holder).size) return undefined;
    const [own, merge] = [holder.children?.get(step), holder.children?.get("<<")];
    if (own || !merge) return own;
    const sources = merge.children?.has(0) ? [...merge.children.values()] : [merge];
    return sources.map((source) => childOf(source, step, seen)).find(Boolean);
  };
  let [spot] = documents;
  for (const step of path) {
    const child = spot && childOf(spot, step, new Set());
    if (!child) break;
    spot = child;
  }
  return spot;
}

function hasKeys(collection: Collection): boolean {
  return collection.type === "flow-collection"
    ? collection.start.source === "{"
    : collection.type === "block-map";
}
