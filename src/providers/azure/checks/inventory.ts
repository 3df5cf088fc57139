import { sha256 } from '../../../support/sha256.js';
import { isMap, type Json, type JsonMap, type Path } from '../../../support/values.js';
import { splitAtMarks } from '../../../values/marks.js';
import type { Deployment } from '../model/evaluator/deployment.js';
import { evaluate } from '../model/evaluator/expressions.js';
import { withUnknownParameters } from '../model/evaluator/offline.js';
import { hashLength } from '../model/evaluator/unknowns.js';
import { type ArmNode, callOf, embed, keyOf } from '../model/expression/index.js';
import { field, spellingOf } from '../model/keys.js';
import { parseId } from '../model/resource-ids.js';

/** A resource of a template, or one that is declared within another. */
export interface Item {
  readonly path: Path;
  readonly body: JsonMap;
  readonly parent: Item | undefined;
  /** Outlines, in lower case, with the parts of its parents. */
  readonly type: string;
  readonly name: string;
}

/** The resources that a name or an ID matches. `certain` if no parameter values could make it match others. */
export interface Matches {
  readonly items: readonly Item[];
  readonly certain: boolean;
}

/** In an outline, these stand around a part that only deployment can work out. */
const UNKNOWN = /\uE000[^\uE001]*\uE001/g;

export function isKnown(outline: string): boolean {
  return !outline.includes('\uE000');
}

/** The known text around an outline's unknown parts. A hash has a known length, so letters stand in for it. */
export function knownPieces(outline: string): string[] {
  return outline.replace(/\uE00013:[^\uE001]*\uE001/g, 'a'.repeat(13)).split(UNKNOWN);
}

export function labelOf({ path }: Item): string {
  return path.slice(1).join('.');
}

/** The resources of one template, and which of them a name or a resource ID means. */
export class Inventory {
  readonly items: Item[] = [];
  private readonly deployment: Deployment;

  constructor(private readonly template: JsonMap) {
    this.deployment = withUnknownParameters(template);
    this.gather(template, [], undefined);
  }

  /** The text that a value comes to, as far as the template tells. Equal expressions have equal outlines. */
  outline(value: Json | undefined): string {
    const text = evaluate(value ?? null, this.deployment.frame);
    if (typeof text !== 'string') return unknown(JSON.stringify(text));
    return splitAtMarks(text)
      .map((part, index) => (index % 2 === 0 ? part : unknown(part)))
      .join('');
  }

  find(node: ArmNode): Matches {
    const wanted = this.outline(embed(node)).toLowerCase();
    const { type, name } = split(wanted);
    const typed = this.items.filter((item) => type === undefined || mayEqual(item.type, type));
    const namesOf = (item: Item): string[] => (type === undefined ? this.aliases(item) : [item.name]);
    const items = typed.filter((item) => namesOf(item).includes(name) && (type ?? item.type) === item.type);
    if (items.length > 0) return { items, certain: true };
    // A part that is unknown may hold a whole ID.
    const isOpen = type === undefined && !isKnown(name);
    return { items, certain: !isOpen && !typed.some((item) => namesOf(item).some((own) => mayEqual(own, name))) };
  }

  /** What `dependsOn` may call a resource. */
  aliases({ name, body, path, parent }: Item): string[] {
    const symbol = field(this.template, 'languageVersion') !== undefined && !parent ? [path[1] ?? ''] : [];
    const loop = field(body, 'copy', 'name');
    const copies = symbol.map((each) => `${each}[${unknown('')}]`);
    return [name, name.split('/').at(-1) ?? '', ...symbol, ...copies, ...(loop ? [this.outline(loop)] : [])].map(
      (each) => each.toLowerCase(),
    );
  }

  private gather(holder: JsonMap, at: Path, parent: Item | undefined): void {
    const key = spellingOf(holder, 'resources') ?? 'resources';
    const held = holder[key];
    for (const [id, body] of Object.entries(typeof held === 'object' && held !== null ? held : {})) {
      if (!isMap(body)) continue;
      const type = this.outline(field(body, 'type')).toLowerCase().replace(/\/$/, '');
      const name = this.outline(field(body, 'name')).toLowerCase();
      const isRelative = parent !== undefined && !type.includes('.');
      const full = isRelative ? { type: `${parent.type}/${type}`, name: `${parent.name}/${name}` } : { type, name };
      const item = { path: [...at, key, id], body, parent, ...full };
      this.items.push(item);
      this.gather(body, item.path, item);
    }
  }

  /** What `variables('a').b` holds, as it is written. */
  variableOf(node: ArmNode): Json | undefined {
    if (node.kind === 'member' || node.kind === 'index') return field(this.variableOf(node.of), keyOf(node) ?? '');
    const [name] = callOf(node, 'variables')?.args ?? [];
    return name?.kind === 'string' ? field(this.template, 'variables', name.value) : undefined;
  }
}

/** Unlike a mark, this has no `/` and can be put in lower case. */
function unknown(mark: string): string {
  return `\uE000${hashLength(mark) ?? ''}:${sha256(mark).slice(0, 16)}\uE001`;
}

/** The type and name in an ID, or in a text such as `Microsoft.Sql/servers/a/databases/b`. */
function split(outline: string): { type?: string; name: string } {
  const [namespace = '', ...rest] = outline.replace(/^.*\/providers\/|^\//, '').split('/');
  if (!/^\w+(\.\w+)+$/.test(namespace) || rest.length < 2) return { name: outline };
  return rest.length % 2 === 0 ? parseId(`providers/${namespace}/${rest.join('/')}`) : { name: unknown(outline) };
}

/** Whether two outlines could evaluate to the same text, judged by the known text at their start and end. */
function mayEqual(a: string, b: string): boolean {
  if (isKnown(a) && isKnown(b)) return a === b;
  const [first, second] = [a.split(UNKNOWN), b.split(UNKNOWN)];
  const [head, otherHead, tail, otherTail] = [first[0] ?? '', second[0] ?? '', first.at(-1) ?? '', second.at(-1) ?? ''];
  return (
    (head.startsWith(otherHead) || otherHead.startsWith(head)) && (tail.endsWith(otherTail) || otherTail.endsWith(tail))
  );
}
