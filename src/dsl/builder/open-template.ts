import { type Problem, SparkleError } from '../../support/errors.js';
import { suggest, upperName } from '../../support/names.js';
import { sha256 } from '../../support/sha256.js';
import { asMap, isMap, own, type Path } from '../../support/values.js';
import { show } from '../definitions/options.js';
import type { ResourceEditor } from '../dialect/dialect.js';
import { resourceEditor } from '../helpers/resources.js';
import { type Origin, problemAt } from '../origin.js';
import { Branch } from '../tree/branch.js';
import { stepsTo, type Tree } from '../tree/tree.js';
import { Expression } from '../values/expression.js';
import type { Value, ValueMap } from '../values/value.js';
import { partsOf } from '../values/walk.js';
import { at } from './scope.js';
import type { Connection, Workspace } from './workspace.js';

/** A template whose layers have all run, as a provider reads and edits it for `t.grant` and `t.trigger`. */
export class OpenTemplate {
  readonly tree: Tree;
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  /** The call that the present writes and problems belong to. */
  origin!: Origin;
  private readonly added = new Map<string, string>();

  constructor(
    private readonly space: Workspace,
    private readonly keptNames: ReadonlyMap<string, string>,
  ) {
    this.tree = space.tree;
  }

  /** The requests whose ends no later layer deleted. Their order does not depend on that of the calls. */
  connections(): Connection[] {
    const named = (end: Value): Value => (typeof end === 'string' ? this.emittedName(end) : end);
    const keyOf = ({ from, to, access, name = '', options }: Connection): string =>
      this.digest([named(from), named(to), access, name, options]);
    return this.space.connections
      .filter(({ declared }) => declared.every((name) => this.find(name) !== undefined))
      .map((each) => ({ each, key: keyOf(each) }))
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
      .map(({ each }) => each);
  }

  /** Does some work for a call. A failure is gathered, so that one run reports them all. */
  onBehalfOf(origin: Origin, work: () => void): void {
    this.origin = origin;
    try {
      at(origin, work);
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      this.errors.push(...error.problems);
    }
  }

  warn(message: string, hint: string): void {
    this.warnings.push(problemAt(this.origin, message, hint));
  }

  resources(): ResourceEditor[] {
    const section = this.tree.contentAt(stepsTo([this.tree.dialect.keys.resources]));
    return [...(section instanceof Branch ? section.entries.keys() : [])].flatMap((name) => this.find(name) ?? []);
  }

  /** The resource that a name or a reference stands for. */
  find(which: Value | undefined): ResourceEditor | undefined {
    const name = nameIn(which);
    const steps = stepsTo([this.tree.dialect.keys.resources, name ?? '']);
    return name && this.tree.find(steps) ? resourceEditor(this.space, steps, this.origin) : undefined;
  }

  require(which: Value, otherwise: string): ResourceEditor {
    const found = this.find(which);
    if (found?.type) return found;
    const name = nameIn(which);
    if (name === undefined) throw new SparkleError({ message: `${show(which)} is not a resource`, hint: otherwise });
    const names = this.resources().flatMap((each) => (each.type ? each.name : []));
    throw new SparkleError({ message: `no resource named '${name}'`, hint: suggest(name, names) ?? otherwise });
  }

  /** Declares a resource, unless an equal call has. What a layer wrote under its name, without a type, is kept. */
  add(name: string, body: Readonly<Record<string, Value | Partial<ValueMap> | undefined>>): ResourceEditor {
    const resource = resourceEditor(this.space, stepsTo([this.tree.dialect.keys.resources, name]), this.origin);
    const digest = this.digest(body as ValueMap);
    if (resource.type !== undefined && this.added.get(name) !== digest) {
      const place = this.tree.find(stepsTo([this.tree.dialect.keys.resources, name]))?.origin.place();
      const hint = "give this call a name of its own, as in { name: 'second' }";
      throw new SparkleError({ message: `there is another resource named ${name}`, related: place && [place], hint });
    }
    this.added.set(name, digest);
    const fill = (path: Path, value: Value | undefined): void => {
      if (value === undefined || (path.length > 1 && resource.get(path) !== undefined)) return;
      if (path.length > 1 || !isMap(value)) resource.set(path, value);
      else for (const [key, item] of Object.entries(value)) fill([...path, key], item);
    };
    for (const [key, value] of Object.entries(body)) fill([key], value as Value);
    return resource;
  }

  /** A logical name: readable words, then a digest that keeps it apart from others. This rule must never change. */
  nameFor(words: readonly string[], suffix: string, identity?: Value): string {
    const parts = words.map((word) => upperName(this.emittedName(word), /[^A-Za-z\d]/).slice(0, 100));
    const stem = parts.join('To').replace(/^./, (first) => first.toLowerCase());
    const digest = identity === undefined ? '' : this.digest(identity).slice(0, 8).toUpperCase();
    return this.tree.dialect.logicalName(stem + suffix + digest);
  }

  isSame(first: Value, second: Value): boolean {
    return this.digest(first) === this.digest(second);
  }

  /** Equal for values that are written alike. Names go into it as they are emitted, so `t.keepName` keeps it too. */
  digest(value: Value): string {
    const outline = (part: Value | undefined): unknown => {
      if (Array.isArray(part)) return part.map(outline);
      if (isMap(part))
        return Object.keys(part)
          .sort()
          .map((key) => [key, outline(own(asMap(part), key))]);
      if (!(part instanceof Expression)) return part;
      const { term } = part;
      const name = 'target' in term ? this.emittedName(term.target.name) : 'name' in term ? term.name : '';
      return [name, 'output' in term ? term.output : '', ...partsOf(part).map(outline)];
    };
    return sha256(JSON.stringify(outline(value)));
  }

  private emittedName(typed: string): string {
    const name = this.find(typed)?.name ?? this.tree.dialect.logicalName(typed);
    return this.keptNames.get(name) ?? name;
  }
}

function nameIn(which: Value | undefined): string | undefined {
  if (which instanceof Expression && which.term.kind === 'ref') return which.term.target.name;
  return typeof which === 'string' ? which : undefined;
}
