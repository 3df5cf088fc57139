// A saved plan keeps no secret, but some ways of deploying must send the secrets again. The plan then keeps the
// lookups that gave them, and a short checksum by which `realize` notices that one now gives something else.

import { randomBytes, scryptSync } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { SparkleError } from '../../../support/errors.js';
import { isMap, type JsonMap, own } from '../../../support/values.js';
import type { Session } from '../../operations/session.js';
import type { Target } from '../../operations/target.js';
import type { Offer } from '../given.js';
import type { Slot } from '../slots.js';
import { withLookups } from './index.js';
import { LookupCall, readLookup } from './read.js';

export interface SavedLookup {
  /** Absent if the map itself holds a secret. */
  readonly map?: JsonMap;
  readonly salt: string;
  readonly checksum: string;
}

/** By the names of the root's parameters. */
export type SavedLookups = Readonly<Record<string, SavedLookup>>;

export function isSavedLookup(value: unknown): boolean {
  return isMap(value) && typeof value.salt === 'string' && typeof value.checksum === 'string';
}

/** Enough to notice a change, and so short that countless wrong guesses of the secret match it too. */
const CHECKSUM_BYTES = 2;

function checksumOf(value: unknown, salt: string): string {
  return scryptSync(JSON.stringify(value), salt, CHECKSUM_BYTES).toString('hex');
}

export function lookupsToSave({ secrets }: Session, offers: ReadonlyMap<Slot, Offer>): SavedLookups {
  const saved = [...offers].flatMap(([{ rootName, info }, { lookup, value }]) => {
    if (!lookup || !info.secret) return [];
    const salt = randomBytes(16).toString('hex');
    const isSafe = lookup.isBuiltIn || isDeepStrictEqual(secrets.hide(lookup.map), lookup.map);
    return [[rootName, { ...(isSafe && { map: lookup.map }), salt, checksum: checksumOf(value, salt) }] as const];
  });
  return Object.fromEntries(saved);
}

/** Makes a saved plan's lookups again. Only a value on the command line takes the place of one. */
export async function withSavedLookups(
  session: Session,
  target: Target,
  given: ReadonlyMap<Slot, Offer>,
  { slots, saved }: { readonly slots: readonly Slot[]; readonly saved: SavedLookups },
): Promise<Map<Slot, Offer>> {
  const offers = new Map(given);
  const repeated = slots.flatMap((slot) => {
    const offer = given.get(slot);
    const isTyped = offer?.source === '--parameters' && !(offer.value instanceof LookupCall);
    const lookup = isTyped ? undefined : own(saved, slot.rootName);
    return lookup ? { slot, ...lookup } : [];
  });
  for (const { slot, map } of repeated) {
    const call = readLookup(map, { slot, lookups: session.settings.lookups, warn: () => undefined });
    if (call) offers.set(slot, { value: call, source: call.label });
  }
  const result = await withLookups(session, target, offers);
  const problems = repeated.flatMap(({ slot, salt, checksum }) => {
    const offer = result.get(slot);
    if (!offer || checksumOf(offer.value, salt) === checksum) return [];
    return {
      message: `the secret '${slot.name}' (${offer.source}) has changed since this plan was made`,
      hint: `make a new plan, or give the value with -m ${slot.name}:VALUE`,
    };
  });
  if (problems.length > 0) throw new SparkleError(problems);
  return result;
}
