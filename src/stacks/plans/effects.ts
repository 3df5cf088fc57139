import type { ChangeAction, ValueChange } from '../../providers/contract/changes.js';
import { asMap, type Json, type JsonMap, type Path } from '../../support/values.js';
import type { Versions } from './versions.js';

type Effect = ValueChange['replaces'];

const EFFECTS = { replace: 'yes', 'may-replace': 'maybe', modify: 'no' } as const;

/** Whether a change of this one value replaces its resource. The provider is asked about it alone. */
export function effectOf({ compare }: Versions, type: string, path: Path, before?: Json, after?: Json): Effect {
  const holding = (value: Json | undefined): JsonMap =>
    asMap(path.reduceRight((inner, key) => (inner === undefined ? {} : { [key]: inner }), value));
  // Two masked secrets read alike, and still differ.
  const difference =
    compare?.(type, holding(before), holding(after)) ?? compare?.(type, holding('before'), holding('after'));
  return difference && EFFECTS[difference.action];
}

/** Makes the values agree with what the cloud says of the resource, which counts for more than a catalog. */
export function settleEffects<T extends ValueChange>(values: readonly T[], action: ChangeAction): T[] {
  const all = (change: (replaces: Effect) => Effect): T[] =>
    values.map((value) => ({ ...value, replaces: change(value.replaces) }));
  if (action === 'modify') return all(() => 'no');
  if (action === 'replace' && values.some(({ replaces }) => replaces === 'yes')) return [...values];
  const suspects = values.filter(({ replaces }) => replaces !== 'no').length;
  const isCertain = action === 'replace' && (suspects || values.length) === 1;
  return all((replaces) => (replaces === 'no' && suspects > 0 ? 'no' : isCertain ? 'yes' : 'maybe'));
}
