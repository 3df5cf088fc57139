import type { OpenTemplate } from '../../../dsl/builder/open-template.js';
import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { Origin } from '../../../dsl/origin.js';
import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { components, type Edge, findCycles, nodesOfCycle } from '../../../support/graphs.js';
import { asList, asMap } from '../../../support/values.js';
import { STACK_TYPE } from '../model/keys.js';
import { isDetached } from '../model/sam/written.js';
import { beyond, type Conditions, type Guard } from './conditions.js';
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

  /** Makes one resource wait for another. `guard` is when the other exists, beyond when the first does. */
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
    if (beyond(this.conditions.of([to]), guard).length === 0) this.preferred.push({ from: label, to, origin });
  }

  /** Has a target's address written into a resource: as a reference, or made from its name if that would be a cycle. */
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

    // Nested stacks are wired to each other later, so any of them may come to need any other.
    const stacks = template.resources().filter(({ type }) => type === STACK_TYPE);
    const wiring = stacks.flatMap(({ name }) => [
      { from: name, to: '' },
      { from: '', to: name },
    ]);
    const wouldBeCircular = circularIn([...edges, ...wiring, ...preferred]);
    for (const each of preferred) {
      if (!wouldBeCircular(each)) template.onBehalfOf(each.origin, () => this.wait(each.from, each.to));
    }
  }

  private edges(): Edge<string>[] {
    const declared = (names: readonly Value[]): string[] =>
      names.flatMap((name) => this.template.find(name)?.name ?? []);
    return this.template.resources().flatMap((resource: ResourceEditor) => {
      const { Properties, Metadata, DependsOn } = asMap(resource.get([]));
      const awaited = Object.entries(asMap(Properties)).filter(
        ([key]) => !isDetached(resource.type, ['Properties', key]),
      );
      const needs = [...namesIn([...awaited.map(([, value]) => value), Metadata ?? null]), ...asList(DependsOn)];
      // SAM writes an S3 event into its bucket, which then waits for the function.
      const buckets = Object.values(asMap(asMap(Properties).Events)).flatMap((event) => {
        const bucket = asMap(asMap(event).Properties).Bucket;
        return typeof bucket === 'string' ? bucket : namesIn(bucket);
      });
      return [
        ...declared(needs).map((to) => ({ from: resource.name, to })),
        ...declared(buckets).map((from) => ({ from, to: resource.name })),
      ];
    });
  }
}

/** Gives the test of whether an edge lies on a cycle of this graph. */
function circularIn(edges: readonly Edge<string>[]): (edge: Edge<string>) => boolean {
  const successors = new Map<string, string[]>();
  for (const { from, to } of edges) successors.set(from, [...(successors.get(from) ?? []), to]);
  const groups = components(successors.keys(), (name) => successors.get(name) ?? []);
  const groupOf = new Map(groups.flatMap((group) => group.map((name) => [name, group])));
  return ({ from, to }) => groupOf.get(from)?.includes(to) ?? false;
}
