import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { Origin } from '../../../dsl/origin.js';
import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { components, type Edge, findCycles, nodesOfCycle } from '../../../support/graphs.js';
import { addTo } from '../../../support/groups.js';
import { asList, asMap } from '../../../support/values.js';
import { STACK_TYPE } from '../model/keys.js';
import { isDetached, samKind } from '../model/sam/written.js';
import { type Conditions, conditionsBeyond, type Guard } from './conditions.js';
import type { End } from './end.js';
import { namesIn, ref } from './values.js';

/** A dependency that a call asks for. */
interface Wait extends Edge<string> {
  readonly origin: Origin;
}

const CYCLE_HINT = [
  'give one of them a fixed name, such as a bucketName, so that the others need no reference to it',
  "a function that a bucket notifies can read the bucket's name from its event, and get access to it from t.grant",
].join('\n');

/** Decides the order of creation. Whatever could close a cycle is kept until every connection is made. */
export class Ordering {
  private readonly needed: Wait[] = [];
  private readonly preferred: Wait[] = [];
  private readonly references: (Wait & { target: End; write(address: Value): void })[] = [];

  constructor(
    private readonly template: OpenTemplate,
    private readonly conditions: Conditions,
  ) {}

  /** Makes one resource wait for another. `guard` has the conditions of the second that the first does not have. */
  wait(from: string, to: string, guard: Guard = []): void {
    const resource = this.template.require(from, '');
    this.needed.push({ from, to, origin: this.template.origin });
    // `DependsOn` cannot be conditional, but a reference in `Metadata` can, and is waited for too.
    if (guard.length > 0) resource.set(['Metadata', `WaitsFor${to}`], this.conditions.guarded(guard, ref(to)));
    else this.template.tree.dialect.dependsOn(resource, [to]);
  }

  /** New code should not run before its permissions are there, but that is not worth a cycle. */
  preferToWait({ label, guard }: End, to: string): void {
    const { origin } = this.template;
    if (conditionsBeyond(this.conditions.of([to]), guard).length === 0)
      this.preferred.push({ from: label, to, origin });
  }

  /** `finish` calls `write` with a reference to the target, or with an address made from its name to avoid a cycle. */
  refer(from: End, target: End, write: (address: Value) => void): void {
    this.references.push({ from: from.label, to: target.label, origin: this.template.origin, target, write });
  }

  finish(): void {
    const { template, references, needed, preferred } = this;
    const isCircular = circularIn([...this.edges(), ...references]);
    for (const each of references) {
      const fixed = isCircular(each) ? each.target.fixedName() : undefined;
      template.onBehalfOf(each.origin, () => each.write(each.target.address(fixed)));
      if (!fixed) needed.push(each);
    }

    const edges = this.edges();
    const blamed = needed.filter(circularIn(edges));
    for (const cycle of findCycles(edges, (name) => blamed.some(({ from }) => from === name))) {
      template.onBehalfOf((blamed.find(({ from }) => from === cycle[0]?.from) as Wait).origin, () => {
        const message = `this connection makes a dependency cycle: ${nodesOfCycle(cycle).join(' → ')}`;
        throw new SparkleError({ message, hint: CYCLE_HINT });
      });
    }

    const wouldBeCircular = circularIn([...edges, ...this.possibleEdges(edges), ...preferred]);
    for (const each of preferred) {
      if (!wouldBeCircular(each)) template.onBehalfOf(each.origin, () => this.wait(each.from, each.to));
    }
  }

  private edges(): Edge<string>[] {
    const spelled = (names: readonly Value[]): string[] =>
      names.flatMap((name) => this.template.find(name)?.name ?? (typeof name === 'string' ? name : []));
    return this.template.resources().flatMap((resource: ResourceEditor) => {
      const { Properties, Metadata, DependsOn } = asMap(resource.get([]));
      const awaited = Object.entries(asMap(Properties)).filter(
        ([key]) => !isDetached(resource.type, ['Properties', key]),
      );
      const needs = [...namesIn([...awaited.map(([, value]) => value), Metadata ?? null]), ...asList(DependsOn)];
      // SAM writes an event of S3 or Cognito into its source, which then waits for the function.
      const sources = Object.values(asMap(asMap(Properties).Events)).flatMap((event) => {
        const { Bucket, UserPool } = asMap(asMap(event).Properties);
        const source = Bucket ?? UserPool;
        return typeof source === 'string' ? source : namesIn(source);
      });
      return [
        ...spelled(needs).map((to) => ({ from: resource.name, to })),
        ...spelled(sources).map((from) => ({ from, to: resource.name })),
      ];
    });
  }

  /** The dependencies that may be added later: between nested stacks, and by SAM to its APIs and what it generates. */
  private possibleEdges(edges: readonly Edge<string>[]): Edge<string>[] {
    const namesOf = (test: (type: string | undefined) => unknown): string[] =>
      this.template.resources().flatMap(({ name, type }) => (test(type) ? name : []));
    const stacks = namesOf((type) => type === STACK_TYPE);
    const serverless = namesOf(samKind);
    const apis = namesOf((type) => samKind(type)?.endsWith('Api'));
    // A generated role is the one thing that comes before its source.
    const isGenerated = (name: string): boolean =>
      !this.template.find(name) &&
      !name.endsWith('Role') &&
      ['Serverless', ...serverless].some((start) => name.startsWith(start));
    const generated = edges.map(({ to }) => to).filter(isGenerated);
    return [...through('(stacks)', stacks, stacks), ...through('(SAM)', [...apis, ...generated], serverless)];
  }
}

/** Lets each of some names reach each of others, with one edge for each name. */
function through(hub: string, starts: readonly string[], ends: readonly string[]): Edge<string>[] {
  return [...starts.map((from) => ({ from, to: hub })), ...ends.map((to) => ({ from: hub, to }))];
}

/** Gives the test of whether an edge lies on a cycle of this graph. */
function circularIn(edges: readonly Edge<string>[]): (edge: Edge<string>) => boolean {
  const successors = new Map<string, string[]>();
  for (const { from, to } of edges) addTo(successors, from, to);
  const groups = components(successors.keys(), (name) => successors.get(name) ?? []);
  const groupOf = new Map(groups.flatMap((group) => group.map((name) => [name, group])));
  return ({ from, to }) => groupOf.get(from)?.includes(to) ?? false;
}
