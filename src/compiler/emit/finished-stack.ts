import { type Layer, type Origin, problemAt } from '../../dsl/origin.js';
import { Branch, type Content, type Entry, plain } from '../../dsl/tree/branch.js';
import type { Write } from '../../dsl/tree/journal.js';
import type { Target } from '../../dsl/values/expression.js';
import type { ValueMap } from '../../dsl/values/value.js';
import type { AdoptedResource } from '../../providers/contract/adoption.js';
import type { EmitContext } from '../../providers/contract/provider.js';
import type { Found, Link, Stack } from '../../providers/contract/templates.js';
import { Hints, suggest } from '../../support/names.js';
import type { Path } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';

/** A composed and wired template as providers and reports see it: plain data, and where each value came from. */
export class FinishedStack implements Stack {
  readonly template: string;
  readonly path: Path;
  readonly pathInCode: Path;
  readonly body: ValueMap;
  readonly keptNames: ReadonlyMap<string, string>;
  readonly adoptions: ReadonlyMap<string, AdoptedResource>;
  readonly children: ReadonlyMap<string, FinishedStack>;
  readonly links: Link[] = [];
  /** The `t.nest` call that made it, or the root's definition. */
  readonly origin: Origin;
  /** The layers that ran and every write, in order. Both are empty unless the compile was traced. */
  readonly layers: readonly Layer[];
  readonly writes: readonly Write[];
  private readonly root: Branch;
  private readonly resourcesKey: string;
  /** The values of `keptNames`. */
  private readonly oldNames: ReadonlySet<string>;
  private readonly hints = new Hints();

  constructor(
    composed: Composed,
    private readonly context: EmitContext,
  ) {
    this.template = composed.template;
    this.path = composed.path;
    this.pathInCode = composed.pathInCode;
    this.keptNames = composed.keptNames;
    this.oldNames = new Set(composed.keptNames.values());
    this.adoptions = composed.adoptions;
    this.resourcesKey = composed.tree.dialect.keys.resources;
    this.origin = composed.origin;
    this.layers = composed.layers;
    this.writes = composed.tree.journal?.writes ?? [];
    this.root = composed.tree.root;
    this.body = plain(this.root, ({ message, hint }, origin) =>
      context.warn(problemAt(origin, message, hint)),
    ) as ValueMap;
    this.children = new Map([...composed.children].map(([name, child]) => [name, new FinishedStack(child, context)]));
  }

  originOf(path: Path): Origin | undefined {
    return this.entriesAlong(path).at(-1)?.origin;
  }

  isExact(path: Path): boolean {
    return this.entriesAlong(path).at(-1)?.exact ?? false;
  }

  resolve(target: Target, sections: readonly string[], at: Path, required?: { origin?: Origin }): Found | undefined {
    const found = this.find(this.follow(target, sections), sections, false);
    if (found) this.links.push({ from: [...at], to: found });
    else if (required) this.reportMissing(target, sections, required.origin ?? this.originOf(at));
    return found;
  }

  follow(target: Target, sections: readonly string[] = [this.resourcesKey]): Target {
    if (this.keptNames.size === 0 || target.isEmitted) return target;
    const found = this.find(target, sections, true);
    if (found?.section !== this.resourcesKey) return target;
    return { name: this.keptNames.get(found.name) ?? found.name, section: found.section, isEmitted: true };
  }

  /** With `inCode`, resources go by the names that code uses, and else by those that they are emitted under. */
  private find({ name, section }: Target, sections: readonly string[], inCode: boolean): Found | undefined {
    const searched = section === undefined ? sections : sections.filter((key) => key === section);
    return this.search(name, searched, true, inCode) ?? this.search(name, searched, false, inCode);
  }

  private search(typed: string, sections: readonly string[], exact: boolean, inCode: boolean): Found | undefined {
    for (const section of sections) {
      const branch = this.section(section);
      const name = exact ? typed : branch?.shape.member(typed).key;
      if (name === undefined) continue;
      if (inCode && section === this.resourcesKey) {
        if (this.keptNames.has(name)) return { section, name };
        if (this.oldNames.has(name)) continue;
      }
      if (branch?.entries.has(name)) return { section, name };
    }
    return undefined;
  }

  private reportMissing({ name }: Target, sections: readonly string[], origin: Origin | undefined): void {
    const kinds = sections.map((section) => section.toLowerCase().replace(/s$/, '')).join(' or ');
    const message = `no ${kinds} named '${name}'`;
    const hint = this.hints.for(message, () => {
      const names = sections.flatMap((section) => [...(this.section(section)?.entries.keys() ?? [])]);
      if (sections.includes(this.resourcesKey)) names.unshift(...this.keptNames.keys());
      // The suggestion is spelled as the author would type it.
      const typed = /^[a-z]/.test(name)
        ? names.map((key) => key.replace(/^[A-Z]/, (first) => first.toLowerCase()))
        : names;
      return suggest(name, typed) ?? 'the template declares none';
    });
    this.context.error(problemAt(origin, message, hint));
  }

  private section(key: string): Branch | undefined {
    const content = this.root.entries.get(key)?.content;
    return content instanceof Branch ? content : undefined;
  }

  private entriesAlong(path: Path): Entry[] {
    const entries: Entry[] = [];
    let content: Content = this.root;
    for (const key of path) {
      const entry: Entry | undefined = content instanceof Branch ? content.entries.get(key) : undefined;
      if (!entry) break;
      entries.push(entry);
      content = entry.content;
    }
    return entries;
  }
}
