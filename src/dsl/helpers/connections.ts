// `t.grant` and `t.trigger`. A call only leaves a request, which the provider carries out once every layer has run.

import { SparkleError } from '../../support/errors.js';
import { asList, isMap, mapValues } from '../../support/values.js';
import { isBlock, mainOf, nodeOf } from '../builder/node.js';
import type { Workspace } from '../builder/workspace.js';
import type { Origin } from '../origin.js';
import { draft, RawName } from '../tree/draft.js';
import { stepsTo } from '../tree/tree.js';
import { Expression } from '../values/expression.js';
import type { Value } from '../values/value.js';
import { describe, nameArgument, refuseExtra, targetArgument } from './arguments.js';
import { mapArgument } from './resources.js';

/**
 * Records a call of the root's key `grant` or `trigger`. Any key of `t` is also a section, so a call that only merges
 * objects or runs blocks is left to that section, and gives false.
 */
export function requestConnection(space: Workspace, helper: string, args: unknown[], origin: Origin): boolean {
  if (helper !== 'grant' && helper !== 'trigger') return false;
  const what = `t.${helper}`;
  const { tree } = space;
  const { resources } = tree.dialect.keys;
  const isResource = (arg: unknown): boolean => {
    const path = tree.spell(nodeOf(mainOf(arg))?.steps ?? []);
    return path.length === 2 && path[0] === resources;
  };
  const suitsSection = (arg: unknown): boolean =>
    arg === undefined || (!isResource(arg) && (isMap(arg) || typeof arg === 'function'));
  const describesEnd = (arg: unknown): boolean =>
    isMap(arg) && ('arn' in arg || 'pattern' in arg || Object.values(arg).some(isResource));
  const values = args.filter((arg) => !isBlock(arg));
  if (values.every(suitsSection) && (values.length < 2 || !values.some(describesEnd))) return false;

  const declared: string[] = [];
  function end(arg: unknown, isNested = false): Value | undefined {
    const isName = isResource(arg) || arg instanceof RawName || (typeof arg === 'string' && !isNested);
    if (!isName) {
      const members = isMap(arg) && !isNested ? mapValues(arg, (member) => end(member, true)) : arg;
      return draft(members, () => `an argument of ${what}`);
    }
    const { name } = targetArgument(what, arg, space);
    if (tree.find(stepsTo([resources, name]))) declared.push(name);
    return name === arg ? name : new Expression({ kind: 'ref', target: { name, section: resources } }, origin, true);
  }

  const [first, given, last, optional, ...extra] = helper === 'grant' ? args : [args[0], [], ...args.slice(1)];
  refuseExtra(what, extra);
  const [from, to, access] = [end(first), end(last), asList(given)];
  if (from === undefined || to === undefined || (helper === 'grant' && access.length === 0)) {
    const usage = helper === 'grant' ? "t.grant(worker, 'read', table)" : 't.trigger(queue, worker)';
    throw new SparkleError({ message: `an argument of ${what} is missing`, hint: `write it as in ${usage}` });
  }
  if (!access.every((each) => typeof each === 'string')) {
    throw new SparkleError(`t.grant takes an access such as 'read', or a list of them, not ${describe(given)}`);
  }
  const { name, ...options } = mapArgument(`the options of ${what}`, optional);
  const stem = name === undefined ? undefined : nameArgument(what, name, origin).key;
  space.connections.push({ helper, from, to, access, name: stem, options, origin, declared });
  return true;
}
