import type { Place, Problem } from '../support/errors.js';

/** What wrote a value: a definition, or the wiring of nested stacks. */
export type LayerKind = 'template' | 'component' | 'dynamic' | 'registry' | 'nesting';

/** One run of one definition. */
export interface Layer {
  readonly kind: LayerKind;
  readonly name: string;
  /** The pack that holds the definition. The project's own is `root`. */
  readonly pack: string;
  /** Where the definition is. */
  readonly file: string | undefined;
  /** The call that started it. A template has none. */
  readonly caller: Origin | undefined;
  readonly depth: number;
  /** Whether its keys stay as typed (`casing: false`, JSON and YAML templates). */
  readonly exact: boolean;
}

/** Who wrote a value, and where. The place is worked out only when asked for. */
export interface Origin {
  readonly layer: Layer;
  readonly place: () => Place | undefined;
  /** The origin of one key of the value, where each has a place of its own, as in a JSON or YAML file. */
  readonly below?: (key: string) => Origin;
}

export const ROOT_PACK = 'root';

export function describeLayer({ kind, name, pack }: Layer): string {
  return `in ${kind} '${name}'${pack === ROOT_PACK ? '' : ` (pack ${pack})`}`;
}

/** A problem at the place where a value was written. */
export function problemAt(origin: Origin | undefined, message: string, hint?: string): Problem {
  const place = origin?.place();
  return { message, place, ...(origin && surroundings(origin.layer, place)), hint };
}

/** What was running. For a pack's code, also the project's line that led there, which is the one that a user can fix. */
export function surroundings(layer: Layer, shown?: Place): Pick<Problem, 'context' | 'related'> {
  let caller = layer.pack === ROOT_PACK ? undefined : layer.caller;
  while (caller && caller.layer.pack !== ROOT_PACK) caller = caller.layer.caller;
  const place = caller?.place();
  const isNew = place && (place.file !== shown?.file || place.line !== shown.line);
  return { context: describeLayer(layer), ...(isNew && { related: [place] }) };
}
