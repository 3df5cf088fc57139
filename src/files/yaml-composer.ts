import { Composer, type CST, isAlias, isScalar, isSeq, type ParsedNode, type YAMLError, type YAMLMap } from 'yaml';

/** What we keep of the library's node, in a fraction of its memory. */
export type YamlNode = { readonly offset: number; readonly tag?: string; readonly anchor?: string } & (
  | { readonly kind: 'plain' | 'quoted' | 'alias'; readonly text: string }
  /** A map's items are its keys and values in turn. */
  | { readonly kind: 'list' | 'map'; readonly items: (YamlNode | null)[] }
);

export interface YamlDocument {
  readonly offset: number;
  readonly contents: YamlNode;
}

/** The parser still changes the last two items of a collection, to move comments between them. */
const OPEN_ITEMS = 2;

/**
 * Turns the parser's tokens into nodes. The library would hold a whole file's tokens, at over a hundred times the
 * file's size, so the finished items of open collections are composed early and their tokens let go.
 */
export class YamlComposer {
  /** The first error in the text. */
  error: YAMLError | undefined;
  /** The items that were taken out of a collection. They belong after its first item. */
  private readonly early = new WeakMap<CST.Token, (YamlNode | null)[]>();

  constructor(private readonly text: string) {}

  /** The documents that are not empty. */
  compose(tokens: Iterable<CST.Token>): YamlDocument[] {
    // The library's check for duplicate keys is quadratic, so that is done later with a map.
    const options = { schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false, merge: false };
    return [...new Composer({ ...options, keepSourceTokens: true }).compose(tokens)].flatMap((document) => {
      const { errors, contents, range } = document;
      // A comment with no space before it is common, and other readers take it.
      const error = errors.find(({ code, pos }) => code !== 'MISSING_CHAR' || this.text[pos[0]] !== '#');
      if (error && error.pos[0] < (this.error?.pos[0] ?? Infinity)) this.error = error;
      if (this.error || !contents || contents.range[1] <= contents.range[0]) return [];
      return { offset: range[0], contents: this.compact(contents) };
    });
  }

  /** Composes the finished items of a collection that the parser is still filling, and removes their tokens. */
  composeEarly(open: CST.Token): void {
    const batch = takeFinished(open);
    if (!batch) return;
    const [document] = this.compose([{ type: 'document', offset: batch.offset, start: [], value: batch }]);
    const items = this.early.get(open) ?? [];
    if (document && 'items' in document.contents) for (const item of document.contents.items) items.push(item);
    this.early.set(open, items);
  }

  private compact(node: ParsedNode): YamlNode {
    const [offset, end] = node.range;
    if (isAlias(node)) return { kind: 'alias', offset, text: node.source };
    const { tag, anchor } = node;
    const labelled = (plain: YamlNode): YamlNode => (tag || anchor ? { ...plain, tag, anchor } : plain);
    if (isScalar(node)) {
      const endsFile = node.type?.startsWith('BLOCK') && end >= this.text.length;
      const text = endsFile ? this.lastBlock(node.source, offset) : node.source;
      return labelled({ kind: node.type === 'PLAIN' ? 'plain' : 'quoted', offset, text });
    }
    const own = isSeq(node) ? node.items : (node as YAMLMap.Parsed).items.flatMap(({ key, value }) => [key, value]);
    const items = own.map((item) => item && this.compact(item));
    const early = node.srcToken && this.early.get(node.srcToken);
    const first = isSeq(node) ? 1 : 2;
    const all = early ? items.slice(0, first).concat(early, items.slice(first)) : items;
    return labelled({ kind: isSeq(node) ? 'list' : 'map', offset, items: all });
  }

  /** The library ends a block with a newline even where the file stops within its last line. YAML 1.1 readers add none. */
  private lastBlock(block: string, offset: number): string {
    const indent = /\n( *)[^ \n]/.exec(this.text.slice(offset))?.[1]?.length ?? 0;
    const lastLine = this.text.slice(this.text.lastIndexOf('\n') + 1);
    return lastLine.length > indent ? block.replace(/\n$/, '') : block;
  }
}

/** Moves all but the first and the open items of a collection into a new one. */
function takeFinished(open: CST.Token): CST.Token | undefined {
  if (open.type !== 'block-map' && open.type !== 'block-seq' && open.type !== 'flow-collection') return undefined;
  const count = open.items.length - 1 - OPEN_ITEMS;
  const [first, second] = open.items;
  // An item that is only a comment gives no node, and the parser finishes a list in brackets only at its end.
  if (count < 1 || !second || !first?.value) return undefined;
  const offset = (second.start[0] ?? second.key ?? second.value ?? open).offset;
  if (open.type !== 'flow-collection') {
    const items = open.items.splice(1, count);
    // The composer takes an item with no leading tokens to start where the one before it ends, which is now far back.
    const { start, key } = open.items[1] as CST.CollectionItem;
    if (start.length === 0 && key) start.push({ type: 'space', offset: key.offset, indent: open.indent, source: '' });
    return { ...open, offset, items } as CST.Token;
  }
  const comma = second.start.findIndex(({ type }) => type === 'comma');
  if (open.start.source !== '{' || comma < 0) return undefined;
  second.start.splice(comma, 1);
  const end: CST.SourceToken = { type: 'flow-map-end', offset, indent: open.indent, source: '}' };
  return { ...open, offset, items: open.items.splice(1, count), end: [end] };
}
