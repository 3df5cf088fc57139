import { SparkleError } from '../../support/errors.js';
import { components, findCycles, nodesOfCycle } from '../../support/graphs.js';
import { suggest } from '../../support/names.js';
import { entryOf, targetOf } from '../operations/find-target.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import type { StackOptions } from '../options.js';
import { idOf, sourceOf, sourcesOf } from '../parameters/applied-stacks.js';

/** A stack of the configuration, and those of them that must be deployed before it. */
export interface Step {
  readonly target: Target;
  readonly needs: Step[];
}

/** Every stack of the configuration, in dependency order. A cycle is an error. */
export async function orderedSteps(session: Session, flags: StackOptions): Promise<Step[]> {
  return sorted(await listedSteps(session, flags));
}

/** Every stack of the configuration, with the dependencies that it states. */
export async function listedSteps(session: Session, flags: StackOptions): Promise<Step[]> {
  const keys = Object.keys(session.settings.stacks ?? {}).filter((key) => entryOf(session, key));
  if (keys.length === 0) {
    throw new SparkleError({
      message: 'the configuration lists no stacks',
      hint: 'add them to .sfn, as in stacks: { network: { file: network } }',
    });
  }
  const byId = new Map<string, Step>();
  for (const key of keys) {
    const target = await targetOf(session, key, flags);
    const twin = byId.get(idOf(target))?.target.key;
    if (twin !== undefined) {
      throw new SparkleError({
        message: `'${twin}' and '${key}' are both the stack '${target.name}' in the location '${target.location.name}'`,
        hint: 'give one of them another name or location',
      });
    }
    byId.set(idOf(target), { target, needs: [] });
  }
  const steps = [...byId.values()];
  for (const { target, needs } of steps) {
    for (const source of await sourcesOf(session, target)) {
      const step = byId.get(idOf(source));
      if (step) needs.push(step);
    }
    for (const spec of target.entry.dependsOn ?? []) {
      needs.push(
        byId.get(idOf(await sourceOf(session, target, spec))) ??
          unlisted(spec, steps, `, which '${target.key}' depends on`),
      );
    }
  }
  return steps;
}

function unlisted(name: string, steps: readonly Step[], from: string = ''): never {
  const keys = steps.map(({ target }) => target.key);
  throw new SparkleError({ message: `the configuration lists no stack '${name}'${from}`, hint: suggest(name, keys) });
}

/** The named stacks, or all of them, in order. With `exclusively` they keep their order, but bring no other along. */
export function chosenFrom(steps: readonly Step[], names: readonly string[], exclusively?: boolean): Step[] {
  const named = (name: string): Step =>
    steps.find(({ target }) => target.key === name) ??
    steps.find(({ target }) => target.name === name) ??
    unlisted(name, steps);
  const wanted = names.length > 0 ? names.map(named) : steps;
  if (exclusively) {
    const needs = wanted.map((step) => withNeeds(step.needs).filter((need) => wanted.includes(need)));
    for (const [at, step] of wanted.entries()) step.needs.splice(0, Infinity, ...(needs[at] ?? []));
  }
  return sorted(wanted);
}

/** These stacks and all that they need, however indirectly, each after its own needs. */
export function withNeeds(steps: readonly Step[]): Step[] {
  return components(steps, ({ needs }) => needs).flat();
}

export function sorted(wanted: readonly Step[]): Step[] {
  const steps = withNeeds(wanted);
  const [cycle] = findCycles(steps.flatMap((from) => from.needs.map((to) => ({ from, to }))));
  if (!cycle) return steps;
  const keys = nodesOfCycle(cycle).map(({ target }) => target.key);
  throw new SparkleError({
    message: `the stacks depend on each other in a cycle: ${keys.join(' → ')}`,
    hint: 'remove one of them from apply_stack or depends_on',
  });
}

/** The same stacks with every dependency turned round. */
export function reversed(steps: readonly Step[]): Step[] {
  const turned = new Map(steps.map((step): [Step, Step] => [step, { target: step.target, needs: [] }]));
  for (const [step, mirror] of turned) for (const need of step.needs) turned.get(need)?.needs.push(mirror);
  return [...turned.values()].reverse();
}

/** Wrong credentials for one location stop the whole set before any stack is touched. */
export async function checkAccounts(steps: readonly Step[]): Promise<void> {
  await Promise.all(steps.map(({ target }) => target.location.checkAccount()));
}
