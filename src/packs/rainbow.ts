import type { Placed } from '../dsl/builder/host.js';
import { ANY_PROVIDER, type Definition } from '../dsl/definitions/definitions.js';
import { type Place, SparkleError } from '../support/errors.js';

/** A definition, and its pack's position: 0 is the lowest. */
export interface Ranked<D extends Definition = Definition> extends Placed<D> {
  readonly rank: number;
}

/** The layers of one name that run for a provider, lowest first. */
export function layersToRun<D extends Definition>(all: readonly Ranked<D>[], provider: string): Ranked<D>[] {
  const byPack = new Map<number, Ranked<D>>();
  for (const wanted of [ANY_PROVIDER, provider]) {
    for (const item of all) if (item.definition.provider === wanted) byPack.set(item.rank, item);
  }
  let layers: Ranked<D>[] = [];
  for (const item of [...byPack.values()].sort((a, b) => a.rank - b.rank)) {
    if (item.definition.layering === 'merge') layers.push(item);
    // The provider's own definition comes before a portable one, whatever their packs.
    else if (item.definition.provider === provider || !hasBaseLayer(layers, provider)) layers = [item];
  }
  return layers;
}

/** Whether the first layer is for this provider and does not merge, so that lower packs need not be loaded. */
export function hasBaseLayer(layers: readonly Placed[], provider: string): boolean {
  return layers[0]?.definition.provider === provider && layers[0].definition.layering === 'replace';
}

/** Refuses a second definition of one kind, name and provider in one pack. */
export function refuseDuplicate(item: Ranked, others: readonly Ranked[]): void {
  const { kind, provider } = item.definition;
  const twin = others.find((other) => other.rank === item.rank && other.definition.provider === provider);
  if (!twin) return;
  throw new SparkleError({
    message: `the ${kind} '${item.name}' is defined twice for ${provider} in the pack ${item.pack}`,
    place: placeOf(twin),
    related: [placeOf(item)],
    hint: 'rename or remove one of them; only another pack can add a layer',
  });
}

/** Where a definition is: its line, if it was made in the file that exports it. */
export function placeOf({ definition, file }: Placed): Place {
  const made = definition.place();
  return made && (file === undefined || made.file === file) ? made : { file: file ?? '' };
}

/** A hint for a name that exists, but not for the wanted provider. */
export function providersOf(all: readonly Placed[]): string {
  return [...new Set(all.map((item) => item.definition.provider))].join(' and ');
}
