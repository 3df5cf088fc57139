import { SparkleError } from '../../support/errors.js';
import { isMap } from '../../support/values.js';
import type { Host, Placed } from '../builder/host.js';
import { layerOf } from '../builder/layer.js';
import { runLayer } from '../builder/scope.js';
import type { Workspace } from '../builder/workspace.js';
import { checkReference, type Definition } from '../definitions/definitions.js';
import type { Origin } from '../origin.js';
import { isExact, markExact, RawName, viewOf } from '../tree/draft.js';
import { describe, type Helpers, helper, nameArgument, takeBlock } from './arguments.js';
import { insertBuiltIn } from './resources.js';

/** `t.dynamic` and `t.registry`. */
export function blockHelpers(space: Workspace, host: Host): Helpers {
  const { dialect } = space.tree;

  function run(placed: Placed, origin: Origin, args: readonly unknown[]): unknown {
    const layer = layerOf(placed, origin);
    host.started(layer);
    return runLayer(layer, () => placed.definition.body?.(space.root, ...args));
  }

  /** What the lowest layer of a rainbow merges onto: the built-in dynamic of that name, if there is one. */
  function foundation(which: string | Definition, name: unknown, config: unknown, origin: Origin): unknown {
    const spelling = typeof which === 'string' ? which : host.nameOf(which);
    const builtIn = dialect.builtIn(spelling);
    if (!builtIn) return undefined;
    const step = { key: nameArgument('t.dynamic', name, origin).key, exact: name instanceof RawName };
    return insertBuiltIn(space, builtIn, spelling, step, config, origin);
  }

  function refuseUnknown(which: string | Definition): never {
    try {
      return host.missing('dynamic', which, dialect.builtInNames());
    } catch (error) {
      const [problem] = error instanceof SparkleError ? error.problems : [];
      if (!problem || dialect.builtInHint === undefined) throw error;
      throw new SparkleError({ ...problem, hint: `${problem.hint}\n${dialect.builtInHint}` });
    }
  }

  function watched(result: unknown, origin: Origin, kind: string, which: string | Definition): unknown {
    if (!(result instanceof Promise)) return result;
    return space.pending.watch(result, origin, `the ${kind} '${typeof which === 'string' ? which : which.name}'`);
  }

  return {
    dynamic: helper(space, (origin, reference, name, ...optional) => {
      const which = checkReference('t.dynamic', 'dynamic', reference);
      const { key } = nameArgument('t.dynamic', name, origin);
      const { rest, block } = takeBlock('t.dynamic', optional, 1);
      const config = rest[0];
      const layers = host.rainbow('dynamic', which);
      let result: unknown;
      if (layers[0]?.definition.layering !== 'replace') result = foundation(which, name, config, origin);
      if (layers.length === 0 && result === undefined) refuseUnknown(which);
      for (const placed of layers) {
        result = andThen(result, (previous) =>
          andThen(run(placed, origin, [key, configFor(config, previous)]), (own) =>
            own === undefined ? previous : own,
          ),
        );
      }
      if (!(result instanceof Promise)) return space.runBlock(block, result, origin);
      const finished = result.then((value) => space.runBlock(block, value, origin));
      return watched(finished, origin, 'dynamic', which);
    }),
    registry: helper(space, (origin, reference, ...args) => {
      const which = checkReference('t.registry', 'registry', reference);
      const placed = host.rainbow('registry', which).at(-1) ?? host.missing('registry', which);
      return watched(run(placed, origin, args), origin, 'registry entry', which);
    }),
  };
}

/** Stays synchronous unless the value is a promise. */
function andThen(value: unknown, next: (value: unknown) => unknown): unknown {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Each layer gets its own copy. `previousLayerResult` is hidden, so the config can be handed on as properties. */
function configFor(input: unknown, previousLayerResult: unknown): object {
  const config = viewOf(input)?.snapshot() ?? input ?? {};
  if (!isMap(config)) throw new SparkleError(`the config of a dynamic is an object, not ${describe(input)}`);
  const copy = Object.defineProperty({ ...config }, 'previousLayerResult', {
    value: previousLayerResult,
    enumerable: false,
  });
  return isExact(config) ? markExact(copy) : copy;
}
