import { AsyncLocalStorage } from 'node:async_hooks';
import { messageOf, type Place, type Problem, SparkleError } from '../../support/errors.js';
import { type AnyFunction, callSite, placeOfError } from '../call-site.js';
import { type Layer, type Origin, surroundings } from '../origin.js';

// Nodes pass freely between layers, so a write belongs to the code that is running, not to the node.
const running = new AsyncLocalStorage<Layer>();

export function runningLayer(): Layer | undefined {
  return running.getStore();
}

export function currentLayer(): Layer {
  const layer = runningLayer();
  if (layer) return layer;
  throw new SparkleError({
    message: 'the builder was used outside the body of a template, component, dynamic or registry entry',
    hint: 'use `t` and its nodes only while the body that received them is running',
  });
}

/** Set while a block of `t.atCaller` runs. */
let redirected: Origin | undefined;

/** The running layer, and the line that called `callee`. */
export function here(callee: AnyFunction): Origin {
  const layer = currentLayer();
  return redirected?.layer === layer ? redirected : { layer, place: callSite(callee) };
}

/** Runs synchronous work whose writes and errors are placed at the line that inserted the running layer. */
export function atCaller<T>(work: () => T): T {
  const layer = currentLayer();
  if (!layer.caller) return work();
  const { place } = layer.caller;
  const outer = redirected;
  redirected = { layer, place };
  try {
    return work();
  } catch (error) {
    throw located(error, layer, place);
  } finally {
    redirected = outer;
  }
}

/** Runs a body as `layer`. What it throws, now or later, becomes a `SparkleError` with a place. */
export function runLayer(layer: Layer, body: () => unknown): unknown {
  const fail = (error: unknown): never => {
    throw located(error, layer, () => placeOfError(error));
  };
  try {
    const result = running.run(layer, body);
    return result instanceof Promise ? result.catch(fail) : result;
  } catch (error) {
    return fail(error);
  }
}

/** Runs library code on behalf of a user's line, and reports any `SparkleError` at that line. */
export function at<T>(origin: Origin, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SparkleError ? located(error, origin.layer, origin.place) : error;
  }
}

function located(error: unknown, layer: Layer, find: () => Place | undefined): SparkleError {
  const known = error instanceof SparkleError;
  if (known && error.problems.every((problem) => problem.place)) return error;
  const place = find() ?? (layer.file === undefined ? undefined : { file: layer.file });
  const { context, related = [] } = surroundings(layer, place);
  const problems: readonly Problem[] = known
    ? error.problems
    : [{ message: messageOf(error).split('\nRequire stack:')[0] ?? '' }];
  const placed = problems.map((problem) => {
    if (problem.place) return problem;
    const others = [...(problem.related ?? []), ...related];
    return { ...problem, place, context, ...(others.length > 0 && { related: others }) };
  });
  return new SparkleError(placed, { cause: error });
}
