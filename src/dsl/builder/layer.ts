import { SparkleError } from '../../support/errors.js';
import type { Layer, Origin } from '../origin.js';
import type { Placed } from './host.js';

const MAX_CALL_DEPTH = 100;

/** The layer for one run of a definition. */
export function layerOf({ definition, name, pack, file }: Placed, caller?: Origin, exact = false): Layer {
  const depth = caller ? caller.layer.depth + 1 : 0;
  if (depth > MAX_CALL_DEPTH) {
    throw new SparkleError({
      message: `the ${definition.kind} '${name}' calls itself without end: calls are ${MAX_CALL_DEPTH} deep`,
      hint: "give the recursion an end; to extend a lower pack's definition of the same name, use layering: 'merge'",
    });
  }
  return { kind: definition.kind, name, pack, file, caller, depth, exact };
}
