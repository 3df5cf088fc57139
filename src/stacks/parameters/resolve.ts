import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline } from '../../providers/contract/templates.js';
import { valueAsText } from '../../providers/neutral/parameter-values.js';
import { hasSecretMember } from '../../providers/neutral/secret-members.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { type Json, own, put } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { ParameterChange } from '../results.js';
import type { Offer } from './given.js';
import type { Slot } from './slots.js';
import { checkValue, isSameValue } from './value.js';

/** A request's parameters, by the root's names, and what a plan says of them. */
export interface Resolved {
  readonly parameters: Record<string, Json>;
  readonly keep: string[];
  readonly changes: ParameterChange[];
  readonly notes: string[];
  /** The slots whose values are to come from stacks that do not have them yet. */
  readonly unknown: Slot[];
}

export interface Resolving {
  readonly stack: string;
  readonly slots: readonly Slot[];
  readonly offers: ReadonlyMap<Slot, Offer>;
  readonly current?: StackDetails;
  /** The template that `current` has. */
  readonly deployed?: Outline;
  /** Nothing is asked, and a missing value is no error. */
  readonly lenient?: boolean;
  /** The template's checks, if they are still running. Nothing is asked or refused before they pass. */
  readonly verdict?: Promise<void>;
}

/** Picks each parameter's value: a given one, else the stack's current one, else an answer, else the default. */
export async function resolveParameters(session: Session, resolving: Resolving): Promise<Resolved> {
  const { slots, offers, current, deployed, lenient } = resolving;
  const resolved: Resolved = { parameters: {}, keep: [], changes: [], notes: [], unknown: [] };
  const problems: Problem[] = [];
  const open = new Map<Slot, string | undefined>();
  const take = (slot: Slot, offer: Offer): unknown => problems.push(...accept(slot, offer, current, resolved));

  for (const slot of slots) {
    const offer = offers.get(slot);
    const before = own(current?.parameters ?? {}, slot.rootName);
    const obstacle = current && before !== undefined ? whyNotKept(slot, before, current) : undefined;
    if (offer) take(slot, offer);
    else if (before === null && slot.info.default === null) continue;
    else if (before === undefined || before === null || obstacle) open.set(slot, obstacle);
    else problems.push(...keep(slot, before, deployed, resolved));
  }

  const missing: string[] = [];
  const mayAsk = problems.length === 0 && !lenient;
  if (open.size > 0 && session.observer.askParameter) await resolving.verdict;
  for (const [slot, obstacle] of open) {
    const fallback = obstacle ? undefined : slot.info.default;
    const answer = mayAsk ? await ask(session, resolving.stack, slot, fallback) : undefined;
    if (answer !== undefined) take(slot, { value: answer, source: 'answer' });
    else if (fallback !== undefined) {
      resolved.changes.push({
        name: slot.name,
        after: slot.info.secret ? MASK : (fallback as Json),
        source: 'default',
      });
    } else if (!lenient) missing.push(obstacle ? `${slot.name} (${obstacle})` : slot.name);
  }
  if (missing.length > 0 && (mayAsk || !session.observer.askParameter)) problems.push(missingProblem(missing));
  if (problems.length > 0) {
    await resolving.verdict;
    throw new SparkleError(problems);
  }
  const order = new Map(slots.map(({ name }, index) => [name, index]));
  resolved.changes.sort((a, b) => Number(order.get(a.name)) - Number(order.get(b.name)));
  return resolved;
}

function accept(slot: Slot, offer: Offer, current: StackDetails | undefined, resolved: Resolved): Problem[] {
  const { name, rootName, info } = slot;
  const { source, place, pending } = offer;
  const had = own(current?.parameters ?? {}, rootName);
  const isSecret = info.secret || offer.isSecret;
  const shown = (value: Json): Json => (isSecret || hasSecretMember(info, value) ? MASK : value);
  const before = had === undefined ? {} : { before: shown(had) };
  if (pending) resolved.changes.push({ name, ...before, source, pending });
  if (offer.value === undefined) {
    resolved.unknown.push(slot);
    return [];
  }
  // A rehearsal's masked output stands for a value that cannot be checked.
  const checked = info.secret && offer.value === MASK ? { value: MASK } : checkValue(slot, offer.value);
  if ('problem' in checked) return [{ ...checked.problem, place, context: place ? undefined : `from ${source}` }];
  put(resolved.parameters, rootName, checked.value);
  if (!pending && (had === undefined || info.secret || !isSameValue(info, had, checked.value))) {
    resolved.changes.push({ name, ...before, after: shown(checked.value), source });
  }
  return [];
}

function whyNotKept({ info }: Slot, before: Json, current: StackDetails): string | undefined {
  if (before !== MASK) return undefined;
  if (!info.secret && !info.secretPaths) return 'it was secret, and keeping it would show it';
  return current.keepsSecrets ? undefined : 'a secret, which this provider needs again at each update';
}

function keep(slot: Slot, before: Json, deployed: Outline | undefined, resolved: Resolved): Problem[] {
  const { name, rootName, info } = slot;
  const checked = before === MASK ? undefined : checkValue(slot, before);
  if (checked && 'problem' in checked) {
    return [{ ...checked.problem, hint: `that is the value that the stack has; give another with -m ${name}:VALUE` }];
  }
  resolved.keep.push(rootName);
  const old = own(deployed?.parameters ?? {}, rootName);
  if (
    old &&
    info.default !== undefined &&
    ![old.default, before].some((value) => isSameValue(info, value, info.default))
  ) {
    const [now, kept] =
      info.secret || info.secretPaths
        ? ['has changed', 'its value']
        : [`is now '${valueAsText(info.default)}'`, `'${valueAsText(before)}'`];
    resolved.notes.push(
      `the default of ${name} ${now}, but the stack keeps ${kept}; to change it, write -m ${name}:VALUE`,
    );
  }
  return [];
}

async function ask(session: Session, stack: string, slot: Slot, fallback: unknown): Promise<string | undefined> {
  const { name, info } = slot;
  const answer = await session.observer.askParameter?.({
    stack,
    name,
    description: info.description,
    default: fallback === undefined ? undefined : info.secret ? MASK : valueAsText(fallback),
    choices:
      info.secret || info.kind === 'list'
        ? undefined
        : (info.allowedValues?.map(valueAsText) ?? (info.kind === 'boolean' ? ['true', 'false'] : undefined)),
    secret: info.secret || info.secretPaths !== undefined,
    check(text: string): string | undefined {
      const checked = checkValue(slot, text);
      return 'problem' in checked
        ? [checked.problem.message, checked.problem.hint].filter(Boolean).join(': ')
        : undefined;
    },
  });
  if (info.secret) session.secrets.add(answer);
  return answer;
}

function missingProblem(names: readonly string[]): Problem {
  return {
    message:
      names.length === 1
        ? `a parameter needs a value: ${names[0]}`
        : `${names.length} parameters need a value: ${names.join(', ')}`,
    hint: `give ${names.length === 1 ? 'it' : 'each'} with -m Name:VALUE, in a --parameters-file, or from a stack with --apply-stack`,
  };
}
