import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import type { Layer, LayerKind } from '../../dsl/origin.js';
import type { Place } from '../../support/errors.js';

/** A stack, or one run of a definition within it, with the layers that it ran in turn. */
export interface TracedLayer {
  readonly kind: LayerKind | 'stack';
  readonly name: string;
  readonly pack: string;
  /** The file of the definition. */
  readonly file: string | null;
  /** The line that ran it. */
  readonly caller: Place | null;
  /** How many values it wrote itself. */
  readonly writes: number;
  readonly layers: readonly TracedLayer[];
}

/** The layers that ran for a stack, in order, then its wiring, then its children. The compile must be traced. */
export function layersOf(stack: FinishedStack): TracedLayer[] {
  const counts = new Map<Layer, number>();
  const wiring = new Map<string, Layer>();
  for (const { origin } of stack.writes) {
    // Each wired parameter has a layer of its own. Those of one stack are shown as one.
    if (origin.layer.kind === 'nesting' && !wiring.has(origin.layer.name)) wiring.set(origin.layer.name, origin.layer);
    const layer = origin.layer.kind === 'nesting' ? (wiring.get(origin.layer.name) as Layer) : origin.layer;
    counts.set(layer, (counts.get(layer) ?? 0) + 1);
  }

  const top: TracedLayer[] = [];
  const inside = new Map<Layer | undefined, TracedLayer[]>();
  for (const layer of [...stack.layers, ...wiring.values()]) {
    const { kind, name, pack, file, caller } = layer;
    const layers: TracedLayer[] = [];
    const isWiring = kind === 'nesting';
    const place = caller?.place() ?? null;
    inside.set(layer, layers);
    const traced = {
      kind,
      name,
      pack,
      file: (!isWiring && file) || null,
      caller: place,
      writes: counts.get(layer) ?? 0,
      layers,
    };
    ((!isWiring && inside.get(caller?.layer)) || top).push(traced);
  }
  const children = [...stack.children].map(
    ([name, child]): TracedLayer => ({
      kind: 'stack',
      name,
      pack: child.origin.layer.pack,
      file: null,
      caller: child.origin.place() ?? null,
      writes: 0,
      layers: layersOf(child),
    }),
  );
  return [...top, ...children];
}
