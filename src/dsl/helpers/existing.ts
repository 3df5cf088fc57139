import { SparkleError } from '../../support/errors.js';
import { isMap } from '../../support/values.js';
import type { ResourceRequest, Workspace } from '../builder/workspace.js';
import type { Identifier } from '../dialect/dialect.js';
import type { Origin } from '../origin.js';
import { RawName } from '../tree/draft.js';
import { stepsTo } from '../tree/tree.js';
import { describe, type Helpers, helper, refuseExtra, targetArgument } from './arguments.js';

/** `t.keepName` and `t.adopt`. They are applied once every layer has run, so the resource may be declared later. */
export function existingResourceHelpers(space: Workspace): Helpers {
  const { tree } = space;

  function request<T>(what: string, resource: unknown, value: T, origin: Origin): ResourceRequest<T> {
    const { resources } = tree.dialect.keys;
    const { name, section = resources } = targetArgument(what, resource, space);
    if (section !== resources) throw new SparkleError(`${what} takes a resource, not ${describe(resource)}`);
    return { name, value, origin, wasDeclared: tree.find(stepsTo([resources, name])) !== undefined };
  }

  return {
    keepName: helper(space, (origin, resource, given, ...extra) => {
      refuseExtra('t.keepName', extra);
      const name = given instanceof RawName ? given.text : given;
      if (!isText(name)) {
        throw new SparkleError({
          message: `t.keepName takes the logical name that is deployed, not ${describe(given)}`,
          hint: "write it as `sfn describe` shows it: t.keepName(resource, 'OldName')",
        });
      }
      tree.dialect.checkLogicalName?.(name);
      space.keptNames.push(request('t.keepName', resource, name, origin));
    }),
    adopt: helper(space, (origin, resource, identifier, ...extra) => {
      refuseExtra('t.adopt', extra, 'give a compound identifier as one map');
      space.adoptions.push(request('t.adopt', resource, identifierArgument(identifier), origin));
    }),
  };
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

function identifierArgument(given: unknown): Identifier {
  const text = (value: unknown, what: string): string => {
    if (isText(value) || Number.isFinite(value)) return String(value);
    throw new SparkleError({
      message: `t.adopt takes text for ${what}, not ${describe(value)}`,
      hint: "it must be known when the template is compiled: write t.adopt(resource, 'its-name'), or use t.state(…)",
    });
  };
  if (!isMap(given) || Object.keys(given).length === 0) return text(given, 'the identifier');
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [key, text(value, `the identifier's ${key}`)]));
}
