import { isAlias, isScalar, isSeq, type ParsedNode, type Scalar as ScalarNode, type YAMLMap } from 'yaml';
import { isMap, type Json, type JsonMap, mapValues, put, type Scalar } from '../support/values.js';
import { MAX_BYTES, MAX_DEPTH, Memory, tooDeep, tooLarge } from './limits.js';
import { isRoundDecimal, type Parsed, type Source, type Spot } from './source.js';
import { parseSyntax } from './yaml-syntax.js';

const STANDARD_TAG = 'tag:yaml.org,2002:';

interface Anchor {
  readonly value: Json;
  /** About the characters that it takes when written out. */
  readonly size: number;
  readonly height: number;
}

/** Reads YAML as CloudFormation does, with short tags in their long form. */
export function parseYaml(source: Source, booleanKeys: boolean): Parsed {
  const { contents, comments } = parseSyntax(source);
  const root: Spot = { offset: contents?.range[0] ?? 0 };
  const reader = new Reader(source, booleanKeys);
  const value = copy(reader.read(contents, root, 0), 0, new Memory(source.file));
  return { value, root, comments, roundDecimals: reader.roundDecimals };
}

/** What a bare scalar means. It is a number only if it would be written back the same. */
function bareScalar(text: string): Scalar {
  if (/^(?:~|null|Null|NULL|)$/.test(text)) return null;
  if (/^(?:true|True|TRUE|yes|Yes|YES|on|On|ON)$/.test(text)) return true;
  if (/^(?:false|False|FALSE|no|No|NO|off|Off|OFF)$/.test(text)) return false;
  // `toYaml` writes 1e-7 as 1.0e-7.
  return /^-?\d/.test(text) && String(Number(text)) === text.replace('.0e', 'e') ? Number(text) : text;
}

/** The library ends a block with a newline even where the file stops within its last line. CloudFormation adds none. */
function textOf({ source, type, range }: ScalarNode.Parsed, whole: string): string {
  if (!type?.startsWith('BLOCK') || range[1] < whole.length) return source;
  const indent = /\n( *)[^ \n]/.exec(whole.slice(range[0]))?.[1]?.length ?? 0;
  const lastLine = whole.slice(whole.lastIndexOf('\n') + 1);
  return lastLine.length > indent ? source.replace(/\n$/, '') : source;
}

function scalarOf(node: ScalarNode.Parsed, whole: string): Scalar {
  const { tag, type } = node;
  const text = textOf(node, whole);
  if (tag === undefined) return type === 'PLAIN' ? bareScalar(text) : text;
  return /^tag:yaml.org,2002:(?:int|float|bool|null)$/.test(tag) ? bareScalar(text) : text;
}

/** Aliases share their value until the size is known to be within the limit. */
function copy(value: Json, depth: number, memory: Memory): Json {
  memory.addValue(depth, value);
  const inner = (item: Json): Json => copy(item, depth + 1, memory);
  if (Array.isArray(value)) return value.map(inner);
  return isMap(value) ? mapValues(value, inner) : value;
}

class Reader {
  readonly roundDecimals = new Set<Spot>();
  private readonly anchors = new Map<string, Anchor>();
  private size = 0;
  private deepest = 0;

  constructor(
    private readonly source: Source,
    private readonly booleanKeys: boolean,
  ) {}

  read(node: ParsedNode | null, spot: Spot, depth: number): Json {
    if (node === null) return null;
    if (isAlias(node)) return this.alias(node.source, node.range[0], depth);
    if (!node.anchor) return this.tagged(node, spot, depth);
    const { size, deepest } = this;
    this.anchors.delete(node.anchor);
    this.deepest = depth;
    const value = this.tagged(node, spot, depth);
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
    this.size += anchor.size;
    if (this.size > MAX_BYTES) throw tooLarge('what the aliases expand to', this.source.placeAt(offset));
    this.reach(depth + anchor.height, offset);
    return anchor.value;
  }

  private reach(depth: number, offset: number): void {
    if (depth > MAX_DEPTH) throw tooDeep(this.source.placeAt(offset));
    this.deepest = Math.max(this.deepest, depth);
  }

  private tagged(node: ParsedNode, spot: Spot, depth: number): Json {
    const { tag, range } = node;
    if (tag === undefined || tag === '!' || tag.startsWith(STANDARD_TAG)) return this.untagged(node, spot, depth);
    if (!/^![A-Z][A-Za-z0-9:]*$/.test(tag)) {
      throw this.source.error(
        range[0],
        'not valid YAML: an unknown tag',
        "put quotes around text that starts with '!'",
      );
    }
    const key = tag === '!Ref' || tag === '!Condition' ? tag.slice(1) : `Fn::${tag.slice(1)}`;
    this.reach(depth + 1, range[0]);
    const value = this.untagged(node, this.source.addSpot(spot, key, range[0]), depth + 1);
    const dot = key === 'Fn::GetAtt' && typeof value === 'string' ? value.indexOf('.') : -1;
    return { [key]: dot < 0 ? value : [String(value).slice(0, dot), String(value).slice(dot + 1)] };
  }

  private untagged(node: ParsedNode, spot: Spot, depth: number): Json {
    this.size += 3;
    if (isScalar(node)) {
      this.size += node.source.length;
      if (node.type === 'PLAIN' && !node.tag && isRoundDecimal(node.source)) this.roundDecimals.add(spot);
      return scalarOf(node, this.source.text);
    }
    this.reach(depth + 1, node.range[0]);
    if (!isSeq(node)) return this.map(node as YAMLMap.Parsed, spot, depth + 1);
    return node.items.map((item, index) =>
      this.read(item, this.source.addSpot(spot, String(index), item.range[0]), depth + 1),
    );
  }

  private map(node: YAMLMap.Parsed, spot: Spot, depth: number): JsonMap {
    const map: JsonMap = {};
    for (const { key: keyNode, value } of node.items) {
      const offset = keyNode.range[0];
      if (isScalar(keyNode) && keyNode.source === '<<' && keyNode.type === 'PLAIN') {
        this.merge(map, this.read(value, { offset }, depth - 1), offset);
        continue;
      }
      const meant = this.read(keyNode, { offset }, depth);
      const isRespelled =
        meant === null || typeof meant === 'number' || (typeof meant === 'boolean' && !this.booleanKeys);
      const key = isRespelled && isScalar(keyNode) ? keyNode.source : meant;
      if (typeof key === 'object') {
        throw this.source.error(
          offset,
          'a key must be text',
          "put quotes around text that holds '{{' or starts with '['",
        );
      }
      put(map, String(key), this.read(value, this.source.addSpot(spot, String(key), offset), depth));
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
