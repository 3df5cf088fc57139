import { isDeepStrictEqual } from 'node:util';
import { valueAsText } from '../../providers/neutral/parameter-values.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { asList } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { type Applied, idOf, type Output } from './applied-stacks.js';
import type { Offer } from './given.js';
import { keyOf, type Slot, slotFinder } from './slots.js';

/** An offer that may come from an applied stack. */
export interface AppliedOffer extends Offer {
  /** The output that gave it, and that output's stack as `idOf` names it. */
  readonly applied?: { readonly source: string; readonly output: Output };
}

interface Match {
  readonly from: Applied;
  readonly output: Output;
}

/** What applied stacks give these slots: by a mapping, or else by name. `open` are those that have no value yet. */
export function appliedValues(
  session: Session,
  target: Target,
  applied: readonly Applied[],
  slots: readonly Slot[],
  isOpen: (slot: Slot) => boolean,
): Map<Slot, AppliedOffer> {
  const problems: Problem[] = [];
  const chosen = mapped(session, target, applied, slots, problems);
  for (const slot of slots.filter((each) => isOpen(each) && !chosen.has(each))) {
    const name = slot.name.split('__').at(-1) as string;
    const offering = applied.map((from) => nearest(from, [], name)).filter((matches) => matches.length > 0);
    const [winner, ...losers] = offering.reverse();
    if (!winner) continue;
    chosen.set(slot, winner);
    if (agree([...winner.slice(0, 1), ...losers.flat()])) continue;
    const names = offering.map(([match]) => `'${match?.from.spec}'`);
    const message = `${names.join(' and ')} output different values for '${slot.name}'; that of ${names[0]}, applied last, is used`;
    session.observer.onWarning?.({ message, hint: `to choose, write --apply-mapping STACK__${name}:${slot.name}` });
  }

  const offers = new Map<Slot, AppliedOffer>();
  for (const [slot, matches] of [...chosen].filter(([each]) => isOpen(each))) {
    const { from, output: found } = matches[0] as Match;
    const output = slot.info.secret ? { ...found, value: found.unmaskedValue ?? found.value } : found;
    // A rehearsal may pass a masked value on to another rehearsal; a cloud must never be sent one.
    const masked = valueAsText(output.value).includes(MASK) && target.location.provider !== undefined;
    if (!agree(matches)) {
      const names = matches.map(fullName);
      const message = `the parameter '${slot.name}' could be filled by ${names.join(' or ')}`;
      problems.push({ message, hint: `choose one: --apply-mapping ${names[0]}:${slot.name}` });
    } else if (masked) {
      const message = `the output ${fullName({ from, output })} is secret, and cannot be read`;
      problems.push({ message, hint: `give the value with -m ${slot.name}:VALUE` });
    } else
      offers.set(slot, {
        value: output.value,
        source: `stack '${from.spec}'`,
        pending: output.pending,
        isSecret: output.isSecret,
        applied: { source: idOf(from), output },
      });
    if ((slot.info.secret || output.isSecret) && !valueAsText(output.value).includes(MASK))
      session.secrets.add(output.value);
  }
  if (problems.length > 0) throw new SparkleError(problems);
  return offers;
}

function mapped(
  { settings }: Session,
  { entry, flags, options }: Target,
  applied: readonly Applied[],
  slots: readonly Slot[],
  problems: Problem[],
): Map<Slot, Match[]> {
  const find = slotFinder(slots);
  const chosen = new Map<Slot, Match[]>();
  // A mapping that was written for other templates, or for other applied stacks, is not an error.
  const layers = [
    [settings.applyMapping, false],
    [entry.applyMapping, !flags.applyStack && options.file !== undefined],
    [flags.applyMapping, true],
  ] as const;
  for (const [mappings = {}, strict] of layers) {
    for (const [source, names] of Object.entries(mappings)) {
      const matches = matchesOf(source, applied);
      if (strict && matches.length === 0) problems.push(noSuchOutput(source, applied));
      for (const name of asList(names)) {
        const slot = find(name);
        if (slot && matches.length > 0) chosen.set(slot, matches);
        if (slot || !strict) continue;
        const hint = suggest(
          name,
          slots.map((each) => each.name),
        );
        problems.push({ message: `no parameter named '${name}' to map '${source}' to`, hint });
      }
    }
  }
  return chosen;
}

/** A source is `[[Location__]Stack__][Child__…]Output`. The stack is matched first by the name it was applied under. */
function matchesOf(source: string, applied: readonly Applied[]): Match[] {
  const spellings: ((from: Applied) => string)[] = [
    (from) => `${from.spec}__`,
    (from) => `${idOf(from)}__`,
    (from) => `${from.name}__`,
    () => '',
  ];
  for (const prefixOf of spellings) {
    const matches = applied.flatMap((from) => {
      const prefix = prefixOf(from);
      if (!source.toLowerCase().startsWith(prefix.toLowerCase())) return [];
      const parts = source.slice(prefix.length).split('__');
      return nearest(from, parts.slice(0, -1), parts.at(-1) as string);
    });
    if (matches.length > 0) return matches;
  }
  return [];
}

/** The outputs of that name, at or below a path, that are nested least. */
function nearest(from: Applied, path: readonly string[], name: string): Match[] {
  const partsOf = ({ stack }: Output): string[] => stack.split('/').filter(Boolean);
  const named = from.outputs.filter(
    (output) =>
      keyOf(output.name) === keyOf(name) && path.every((part, at) => keyOf(part) === keyOf(partsOf(output)[at] ?? '')),
  );
  const least = Math.min(...named.map((output) => partsOf(output).length));
  const level = named.filter((output) => partsOf(output).length === least);
  const exact = level.filter((output) => output.name === name);
  return (exact.length > 0 ? exact : level).map((output) => ({ from, output }));
}

function agree(matches: readonly Match[]): boolean {
  return matches.every(({ output }) => isDeepStrictEqual(output.value, matches[0]?.output.value));
}

function fullName({ from, output }: Match): string {
  return [from.spec, ...output.stack.split('/').filter(Boolean), output.name].join('__');
}

function noSuchOutput(source: string, applied: readonly Applied[]): Problem {
  const names = applied.flatMap((from) =>
    from.outputs.map((output) => (source.includes('__') ? fullName({ from, output }) : output.name)),
  );
  return {
    message: `no applied stack has the output '${source}'`,
    hint: applied.length === 0 ? 'name its stack with --apply-stack' : suggest(source, names),
  };
}
