import { Numeral } from '../support/numerals.js';
import { isMap, type Json, type JsonMap, mapValues, put, type Scalar } from '../support/values.js';
import { MAX_BYTES, MAX_DEPTH, Memory, tooDeep, tooLarge } from './limits.js';
import { losesSpelling, type Parsed, type ReadOptions, type Source, type SourcePosition } from './source.js';
import type { YamlNode } from './yaml-composer.js';
import { parseSyntax } from './yaml-syntax.js';

const STANDARD_TAG = 'tag:yaml.org,2002:';

interface Anchor {
  readonly value: Json;
  /** Roughly how many characters it takes when written out. */
  readonly size: number;
  readonly height: number;
}

/** Reads YAML, with short tags in their long form. */
export function parseYaml(source: Source, options: ReadOptions): Parsed {
  const { contents, comments } = parseSyntax(source, options.shortTags?.twoTagsHint);
  const root: SourcePosition = { offset: contents?.offset ?? 0 };
  const reader = new Reader(source, options);
  const value = withAliasesCopied(reader.read(contents, root, 0), 0, new Memory(source.file), reader.hasAliases);
  return { value, root, comments, numerals: reader.numerals };
}

/** What a bare scalar means. It is a number only if it would be written back the same. */
function bareScalar(text: string): Scalar {
  if (/^(?:~|null|Null|NULL|)$/.test(text)) return null;
  if (/^(?:true|True|TRUE|yes|Yes|YES|on|On|ON)$/.test(text)) return true;
  if (/^(?:false|False|FALSE|no|No|NO|off|Off|OFF)$/.test(text)) return false;
  // `toYaml` writes 1e-7 as 1.0e-7.
  return /^-?\d/.test(text) && String(Number(text)) === text.replace('.0e', 'e') ? Number(text) : text;
}

function scalarOf({ tag, kind, text }: Extract<YamlNode, { text: string }>): Scalar {
  if (tag === undefined) return kind === 'plain' ? bareScalar(text) : text;
  return /^tag:yaml.org,2002:(?:int|float|bool|null)$/.test(tag) ? bareScalar(text) : text;
}

/** Counts the values against the heap limit, and gives each alias its own copy now that the size is known to be safe. */
function withAliasesCopied(value: Json, depth: number, memory: Memory, hasAliases: boolean): Json {
  memory.addValue(depth, value);
  const inner = (item: Json): Json => withAliasesCopied(item, depth + 1, memory, hasAliases);
  const copy = Array.isArray(value) ? value.map(inner) : isMap(value) ? mapValues(value, inner) : value;
  return hasAliases ? copy : value;
}

class Reader {
  readonly numerals = new Map<SourcePosition, Numeral>();
  hasAliases = false;
  private readonly anchors = new Map<string, Anchor>();
  private size = 0;
  private deepest = 0;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
  ) {}

  read(node: YamlNode | null, position: SourcePosition, depth: number): Json {
    if (node === null) return null;
    if (node.kind === 'alias') return this.alias(node.text, node.offset, depth);
    if (!node.anchor) return this.tagged(node, position, depth);
    const { size, deepest } = this;
    this.anchors.delete(node.anchor);
    this.deepest = depth;
    const value = this.tagged(node, position, depth);
    this.anchors.set(node.anchor, { value, size: this.size - size, height: this.deepest - depth });
    this.deepest = Math.max(deepest, this.deepest);
    return value;
  }

  private alias(name: string, offset: number, depth: number): Json {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const hint = "put quotes around text that starts with '*'";
      throw this.source.error(offset, 'this alias has no anchor that ends above it', hint);
    }
    this.hasAliases = true;
    this.size += anchor.size;
    if (this.size > MAX_BYTES) throw tooLarge('what the aliases expand to', this.source.placeAt(offset));
    this.reach(depth + anchor.height, offset);
    return anchor.value;
  }

  private reach(depth: number, offset: number): void {
    if (depth > MAX_DEPTH) throw tooDeep(this.source.placeAt(offset));
    this.deepest = Math.max(this.deepest, depth);
  }

  private tagged(node: YamlNode, position: SourcePosition, depth: number): Json {
    const { tag, offset } = node;
    if (tag === undefined || tag === '!' || tag.startsWith(STANDARD_TAG)) return this.untagged(node, position, depth);
    const { shortTags } = this.options;
    const key = tag.startsWith('!') ? shortTags?.keyOf(tag.slice(1)) : undefined;
    if (!shortTags || key === undefined) {
      throw this.source.error(offset, 'not valid YAML: an unknown tag', "put quotes around text that starts with '!'");
    }
    this.reach(depth + 1, offset);
    const argument = this.untagged(node, this.source.addPosition(position, key, offset), depth + 1);
    return { [key]: shortTags.argumentOf(key, argument) };
  }

  private untagged(node: YamlNode, position: SourcePosition, depth: number): Json {
    this.size += 3;
    if ('text' in node) {
      this.size += node.text.length;
      const value = scalarOf(node);
      const isBareText = node.kind === 'plain' && !node.tag && typeof value === 'string';
      if (isBareText && losesSpelling(value)) this.numerals.set(position, new Numeral(value, value));
      return value;
    }
    this.reach(depth + 1, node.offset);
    if (node.kind === 'map') return this.map(node.items, position, depth + 1);
    return node.items.map((item, index) =>
      this.read(item, this.source.addPosition(position, String(index), (item ?? node).offset), depth + 1),
    );
  }

  private map(items: readonly (YamlNode | null)[], position: SourcePosition, depth: number): JsonMap {
    const map: JsonMap = {};
    for (let index = 0; index < items.length; index += 2) {
      const [keyNode, value] = [items[index] as YamlNode, items[index + 1] ?? null];
      const { offset } = keyNode;
      if (keyNode.kind === 'plain' && keyNode.text === '<<') {
        this.merge(map, this.read(value, { offset }, depth - 1), offset);
        continue;
      }
      const parsedKey = this.read(keyNode, { offset }, depth);
      const isRespelled =
        parsedKey === null ||
        typeof parsedKey === 'number' ||
        (typeof parsedKey === 'boolean' && !this.options.booleanKeys);
      const key = isRespelled && 'text' in keyNode && keyNode.kind !== 'alias' ? keyNode.text : parsedKey;
      if (typeof key === 'object') {
        throw this.source.error(
          offset,
          'a key must be text',
          "put quotes around text that holds '{{' or starts with '['",
        );
      }
      put(map, String(key), this.read(value, this.source.addPosition(position, String(key), offset), depth));
    }
    return map;
  }

  /** `<<` adds the keys that the map lacks. Its own keys win, whether they come before or after. */
  private merge(map: JsonMap, value: Json, offset: number): void {
    for (const other of Array.isArray(value) ? value : [value]) {
      if (!isMap(other)) throw this.source.error(offset, "'<<' merges only maps", 'give it the alias of a map');
      for (const [key, item] of Object.entries(other)) if (!Object.hasOwn(map, key)) put(map, key, item);
    }
  }
}
