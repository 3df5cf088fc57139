import { Branch, type Content, type Entry, plain } from '../../dsl/branch.js';
import type { Target } from '../../dsl/expression.js';
import type { Write } from '../../dsl/journal.js';
import { type Layer, type Origin, problemAt } from '../../dsl/origin.js';
import type { ValueMap } from '../../dsl/value.js';
import type { EmitContext, Found, Link, Stack } from '../../providers/contract/provider.js';
import { Hints, suggest } from '../../support/names.js';
import type { Path } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';

/** A composed and wired template as providers and reports see it: plain data, and where each value came from. */
export class FinishedStack implements Stack {
  readonly template: string;
  readonly path: Path;
  readonly body: ValueMap;
  readonly children: ReadonlyMap<string, FinishedStack>;
  readonly links: Link[] = [];
  /** The `t.nest` call that made it, or the root's definition. */
  readonly origin: Origin;
  /** The layers that ran and every write, in order. Both are empty unless the compile was traced. */
  readonly layers: readonly Layer[];
  readonly writes: readonly Write[];
  private readonly root: Branch;
  private readonly hints = new Hints();

  constructor(
    composed: Composed,
    private readonly context: EmitContext,
  ) {
    this.template = composed.template;
    this.path = composed.path;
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
    const searched = target.section === undefined ? sections : sections.filter((key) => key === target.section);
    const found = this.search(target.name, searched, true) ?? this.search(target.name, searched, false);
    if (found) this.links.push({ from: [...at], to: found });
    else if (required) this.reportMissing(target, sections, required.origin ?? this.originOf(at));
    return found;
  }

  private search(typed: string, sections: readonly string[], exact: boolean): Found | undefined {
    for (const section of sections) {
      const branch = this.section(section);
      const name = exact ? typed : branch?.shape.member(typed).key;
      if (name !== undefined && branch?.entries.has(name)) return { section, name };
    }
    return undefined;
  }

  private reportMissing({ name }: Target, sections: readonly string[], origin: Origin | undefined): void {
    const kinds = sections.map((section) => section.toLowerCase().replace(/s$/, '')).join(' or ');
    const message = `no ${kinds} named '${name}'`;
    const hint = this.hints.for(message, () => {
      const names = sections.flatMap((section) => [...(this.section(section)?.entries.keys() ?? [])]);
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
