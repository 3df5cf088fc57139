// Turns an SDK's models into the catalog's structures, in the notation that `model/catalog/spec.ts` describes.
import { fold } from '../../src/providers/azure/model/catalog/spec.js';
import { capitalise } from '../../src/support/names.js';
import { type Alternative, ANY_KEY, type DeclaredMember } from './declared-types.js';
import type { Sdk } from './sdk.js';

type Model = Extract<Alternative, { is: 'model' }>;

/** A longer list, such as that of virtual machine sizes, is out of date as soon as it is published. */
const MAX_CHOICES = 40;

/**
 * The structures of one namespace. Where a value may be one of several subtypes, its structure has the keys of them
 * all, because keys are spelled as they are written, when the key that selects the subtype may not be set yet.
 */
export class Structs {
  readonly byName = new Map<string, Record<string, string>>();
  private readonly names = new Map<string, string>();
  /** For each structure, the paths in JSON of its members, by their folded names in the SDK. */
  readonly wirePaths = new Map<string, Map<string, readonly string[]>>();

  /** Adds an empty structure, and returns its name, which is numbered if `stem` is taken. */
  add(stem: string): string {
    let name = stem;
    for (let count = 2; this.byName.has(name); count++) name = `${stem}${count}`;
    this.byName.set(name, {});
    return name;
  }

  /** The kind of a value that may be `sent` as these alternatives and `returned` as those. */
  kindOf(sdk: Sdk, sent: readonly Alternative[], returned: readonly Alternative[] = []): string {
    // What is only returned adds read-only keys to a structure, and changes nothing else.
    const main = sent.length > 0 ? sent : returned;
    const has = (kind: Alternative['is']): boolean => main.some(({ is }) => is === kind);
    const only = (...kinds: Alternative['is'][]): boolean => main.every(({ is }) => kinds.includes(is));
    const inner = (kind: 'list' | 'map'): string => this.kindOf(sdk, contents(sent, kind), contents(returned, kind));

    if (main.length === 0) return 'json';
    if (only('list')) return `[]${inner('list')}`;
    if (only('map')) return `{}${inner('map')}`;
    if (only('model')) return this.struct(sdk, models(sent), models(returned), false);
    if (only('choice')) {
      const choices = [...new Set(main.flatMap((each) => (each.is === 'choice' ? each.value : [])))];
      return choices.length > MAX_CHOICES || choices.join().includes('|') ? 'string' : `=${choices.join('|')}`;
    }
    if (only('number') || only('boolean')) return main[0]?.is ?? 'json';
    if (only('string', 'choice', 'number', 'boolean')) return 'string';
    // The subtypes disagree about this value, so any is taken. The keys of the structures among them are still known.
    const structures = models([...main, ...contents(main, 'list')]);
    return structures.length > 0 ? `~${this.struct(sdk, structures, [], has('map') || has('json'))}` : 'json';
  }

  private struct(sdk: Sdk, sent: readonly Model[], allReturned: readonly Model[], hasData: boolean): string {
    const returned = allReturned.filter((model) => !sent.some((other) => idOf(other) === idOf(model)));
    const identity = JSON.stringify([sdk.spec, hasData, [...sent, ...returned].map(idOf).sort(), sent.length]);
    const known = this.names.get(identity);
    if (known !== undefined) return known;

    const name = this.add(labelOf((sent[0] ?? returned[0]) as Model));
    const fields: Record<string, string> = {};
    this.names.set(identity, name);
    this.byName.set(name, fields);
    const paths = [...sent, ...returned].flatMap((model) =>
      model.within.length > 0 ? [] : [...sdk.wirePaths(model.name)],
    );
    this.wirePaths.set(name, new Map(paths.map(([member, path]) => [fold(member), path])));

    const [inputs = [], outputs = []] = [sent, returned].map((each) => each.map((model) => membersOf(sdk, model)));
    const keys = new Set([...inputs, ...outputs].flatMap((members) => [...members.keys()]));
    for (const key of [...keys].sort()) {
      const [written = [], read = []] = [inputs, outputs].map((each) =>
        each.flatMap((members) => members.get(key) ?? []),
      );
      const isReadOnly = (sent.length > 0 ? written : read).every(({ readOnly }) => readOnly);
      const isRequired =
        !isReadOnly &&
        written.length === inputs.length &&
        written.some(Boolean) &&
        written.every(({ required }) => required);
      // Data Factory's custom subtypes have free-form `typeProperties`. The dialect tells them apart by their `type`.
      const isKept = ({ is }: Alternative): boolean => key !== 'typeProperties' || is !== 'json';
      const [asSent = [], asReturned] = [written, read].map((each) => each.flatMap(({ type }) => type).filter(isKept));
      const kind = this.kindOf(sdk, asSent, asReturned);
      fields[key] = (key === ANY_KEY ? '' : isReadOnly ? '^' : isRequired ? '!' : '') + kind;
    }
    if (hasData) fields[ANY_KEY] = 'json';
    return name;
  }
}

function idOf({ name, within }: Model): string {
  return [name, ...within].join('/');
}

function labelOf({ name, within }: Model): string {
  return name + within.map((key) => capitalise(key.replace(/\W/g, ''))).join('');
}

function models(alternatives: readonly Alternative[]): Model[] {
  return [...new Map(alternatives.flatMap((each) => (each.is === 'model' ? [[idOf(each), each]] : []))).values()];
}

function contents(alternatives: readonly Alternative[], kind: 'list' | 'map'): Alternative[] {
  return alternatives.flatMap((each) => (each.is === kind ? each.of : []));
}

/** A model's members by their keys in JSON, with what the SDK flattened nested again. */
function membersOf(sdk: Sdk, { name, within }: Model): Map<string, DeclaredMember> {
  const declared = sdk.types.members(name);
  const members = new Map<string, DeclaredMember>();
  for (const [member, path] of sdk.wirePaths(name)) {
    const [key, ...deeper] = path.slice(within.length);
    if (key === undefined || within.some((step, index) => path[index] !== step)) continue;
    // The oldest SDKs leave constants out of their declarations.
    const own = declared.get(member) ?? { type: [{ is: 'string' }], required: false, readOnly: false };
    if (deeper.length === 0) members.set(key, own);
    else {
      const readOnly = own.readOnly && (members.get(key)?.readOnly ?? true);
      members.set(key, { type: [{ is: 'model', name, within: [...within, key] }], required: false, readOnly });
    }
  }
  const others = within.length === 0 ? (declared.get(ANY_KEY) ?? additionalProperties(declared, members)) : undefined;
  return others ? members.set(ANY_KEY, others) : members;
}

/** Newer SDKs gather a model's other keys in one member, which has no key in JSON. */
function additionalProperties(
  declared: ReadonlyMap<string, DeclaredMember>,
  members: Map<string, DeclaredMember>,
): DeclaredMember | undefined {
  const member = declared.get('additionalProperties');
  return member && !members.has('additionalProperties') ? { ...member, type: contents(member.type, 'map') } : undefined;
}
