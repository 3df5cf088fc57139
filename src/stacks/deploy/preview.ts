import { isDeepStrictEqual } from 'node:util';
import type { Change, Plan } from '../../providers/contract/driver.js';
import { nestedIn, pathOf } from '../../providers/shared/stack-paths.js';
import { own } from '../../support/values.js';
import { compareOutlines } from '../../tools/diff/compare.js';
import type { Session } from '../operations/session.js';
import { isCompileState, type Output, outputsOf } from '../parameters/applied-stacks.js';
import { keyOf } from '../parameters/slots.js';
import type { Prepared } from '../plans/prepare.js';
import { discardPlan, makePlan } from '../plans/request.js';
import { resourcesIn, stackPlan } from '../plans/summary.js';
import type { StackPlan } from '../results.js';

/** Plans one stack of a set. If it waits for values or stacks that do not exist, no cloud can plan it yet. */
export async function preview(session: Session, prepared: Prepared, waits: boolean): Promise<StackPlan> {
  if (prepared.resolved.unknown.length > 0 || (waits && !prepared.current))
    return stackPlan(session, prepared, estimate(prepared));
  const driver = await prepared.target.location.driver();
  const plan = await makePlan(session, driver, prepared.request);
  await discardPlan(session, driver, prepared.target.name, plan);
  const isUnsure = prepared.resolved.changes.some(({ pending }) => pending);
  const unsure = isUnsure ? ['planned with the present values of what is not yet known, so more may change'] : [];
  return stackPlan(session, prepared, { ...plan, notes: [...plan.notes, ...unsure] });
}

function estimate({ outline, deployed, resolved }: Prepared): Pick<Plan, 'changes' | 'empty' | 'notes'> {
  const changes = new Map<string, Change>();
  const before = deployed ?? { parameters: {}, resources: [], outputs: {}, rest: {} };
  for (const { stack, kind, id, type = '', path, action } of compareOutlines(before, outline, true)) {
    if (kind !== 'resource') continue;
    const names = [
      ...(changes.get(pathOf(stack, id))?.properties ?? []),
      ...path.slice(/^properties$/i.test(path[0] ?? '') ? 1 : 0).slice(0, 1),
    ];
    changes.set(pathOf(stack, id), {
      stack,
      id,
      type,
      action: path.length > 0 ? 'may-replace' : action,
      properties: [...new Set(names)],
    });
  }
  const changed = resolved.changes.map(({ name }) => keyOf(name.split('__').at(-1) as string));
  for (const { stack, resource } of resourcesIn(outline)) {
    const { id, type, body, child } = resource;
    if (changes.has(pathOf(stack, id)) || !mentions(body, changed)) continue;
    changes.set(pathOf(stack, id), { stack, id, type, action: child ? 'modify' : 'may-replace', properties: [] });
  }
  return {
    changes: [...changes.values()],
    empty: false,
    notes: ['worked out from the templates alone, since what it needs is not deployed yet'],
  };
}

/** The outputs that a stack will have. Each is pending unless the plan leaves alone all that it could come from. */
export function outputsAfter({ outline, deployed, current }: Prepared, plan: StackPlan): Output[] {
  const present = current ? outputsOf(current) : [];
  if (plan.empty) return present;
  const olds = nestedIn(deployed);
  const touched = plan.changes.map(({ id }) => keyOf(id));
  const isCalm = plan.parameters.length === 0 && plan.changes.every(({ action }) => !action.includes('replace'));
  return [...nestedIn(outline)].flatMap(([stack, { outputs, rest }]) =>
    Object.entries(outputs)
      .filter(([name]) => !isCompileState(name))
      .map(([name, definition]) => {
        const old = olds.get(stack);
        const value = present.find((output) => output.stack === stack && keyOf(output.name) === keyOf(name))?.value;
        const isSame = old && isDeepStrictEqual([old.rest, own(old.outputs, name)], [rest, definition]);
        return {
          stack,
          name,
          value,
          pending: value === undefined || !isCalm || !isSame || mentions(definition, touched),
        };
      }),
  );
}

function mentions(value: unknown, keys: readonly string[]): boolean {
  const text = keyOf(JSON.stringify(value));
  return keys.some((key) => text.includes(key));
}
