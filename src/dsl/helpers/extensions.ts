import { SparkleError } from '../../support/errors.js';
import type { Host } from '../builder/host.js';
import { atCaller } from '../builder/scope.js';
import type { Workspace } from '../builder/workspace.js';
import { problemAt } from '../origin.js';
import { describe, type Helpers, helper, takeBlock } from './arguments.js';

/** `t.warn`, `t.defer` and `t.atCaller`, which are meant for the authors of packs. */
export function extensionHelpers(space: Workspace, host: Host): Helpers {
  return {
    warn: helper(space, (origin, message, hint) => {
      if (typeof message !== 'string') throw new SparkleError(`t.warn takes text, not ${describe(message)}`);
      host.warn(problemAt(origin, message, hint === undefined ? undefined : String(hint)));
    }),
    defer: helper(space, (origin, ...args) => host.defer(origin.layer, blockArgument('t.defer', args))),
    atCaller: (...args: unknown[]): unknown => atCaller(blockArgument('t.atCaller', args)),
  };
}

function blockArgument(what: string, args: readonly unknown[]): () => unknown {
  const { block } = takeBlock(what, args, 0);
  if (block) return block as () => unknown;
  throw new SparkleError(`${what} takes a function`);
}
