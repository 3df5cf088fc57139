import { type Problem, SparkleError } from '../../../support/errors.js';
import { cancelled, untilInterrupted } from '../../operations/interruption.js';
import type { Session } from '../../operations/session.js';
import type { Target } from '../../operations/target.js';
import type { Offer } from '../given.js';
import type { Slot } from '../slots.js';
import type { Answer } from './answer.js';
import { runBuiltInLookups } from './built-in.js';
import { runOwnLookup } from './own.js';
import { LookupCall, notSecret } from './read.js';

export interface LookupOptions {
  /** No lookup is made, and their values stay unknown. */
  readonly skipLookups?: boolean;
  /** In a preview of several stacks, the resource types that the stacks before this one are going to change. */
  readonly changedTypes?: ReadonlySet<string>;
}

/** The offers, with each lookup replaced by its value. Equal lookups are made once, and all failures are reported. */
export async function withLookups(
  session: Session,
  target: Target,
  offers: ReadonlyMap<Slot, Offer>,
  { skipLookups, changedTypes = new Set() }: LookupOptions = {},
): Promise<Map<Slot, Offer>> {
  const result = new Map(offers);
  const wanted = [...offers].flatMap(([slot, { value, place }]) =>
    value instanceof LookupCall ? { slot, call: value, place } : [],
  );
  if (wanted.length === 0) return result;
  if (skipLookups) {
    for (const { slot, call } of wanted) result.set(slot, { value: undefined, source: call.label, pending: true });
    return result;
  }

  const calls = new Map(wanted.map(({ call }) => [idOf(call), call]));
  const answers = await answersTo(session, target, [...calls.values()]);
  const storesMayChange =
    changedTypes.size > 0 &&
    (await target.location.driver()).stores?.resourceTypes.some((type) => changedTypes.has(type));
  const problems: Problem[] = [];
  for (const { slot, call, place } of wanted) {
    const answer = answers.get(idOf(call)) as Answer;
    const offer = { source: call.label, place, lookup: call };
    if ('value' in answer) {
      const { value, secret, isStandIn } = answer;
      if (!isStandIn && (secret || slot.info.secret)) session.secrets.add(value);
      if (secret && !slot.info.secret)
        problems.push({ ...notSecret(slot, `the secret from the ${call.label}`), place });
      const source = isStandIn ? `a stand-in for the ${call.label}` : session.secrets.hide(call.label);
      result.set(slot, { ...offer, value, source, ...(call.isBuiltIn && storesMayChange && { pending: true }) });
    } else if (answer.missing && changedTypes.size > 0) result.set(slot, { ...offer, value: undefined, pending: true });
    else {
      const message = `the ${call.label} failed for the parameter '${slot.name}': ${answer.failure}`;
      problems.push({ message, place, related: answer.thrownAt && [answer.thrownAt], hint: answer.hint });
    }
  }
  if (problems.length > 0) throw new SparkleError(problems);
  return result;
}

/** The order of a map's keys makes no difference. */
function idOf({ map }: LookupCall): string {
  return JSON.stringify(Object.entries(map).sort(([a], [b]) => (a < b ? -1 : 1)));
}

async function answersTo(
  { configuration, observer }: Session,
  { name: stack, location }: Target,
  calls: readonly LookupCall[],
): Promise<Map<string, Answer | undefined>> {
  const builtIn = calls.filter(({ isBuiltIn }) => isBuiltIn);
  const own = calls.filter(({ isBuiltIn }) => !isBuiltIn);
  const work = Promise.all([
    runBuiltInLookups(location, builtIn),
    ...own.map(({ map }) => runOwnLookup(configuration, { ...map, stack, location: location.name })),
  ]);
  await untilInterrupted(work, observer.signal);
  if (observer.signal?.aborted) throw cancelled(stack);
  const answers = (await work).flat();
  return new Map([...builtIn, ...own].map((call, index) => [idOf(call), answers[index]]));
}
