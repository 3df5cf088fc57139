import { asMap } from '../../../support/values.js';
import type { Checks } from '../../contract/checks.js';
import { exceededLimits } from '../../shared/check-helpers.js';
import { checkLimits } from '../emit/limits.js';
import { dynamicName, TYPES, typesNamed } from '../model/type-table.js';
import { checkJinja, warnWhereConditional } from './jinja.js';
import { checkParameters, checkReferences, checkResources, checkSections } from './rules.js';
import { describeType } from './services.js';
import { type GoogleView, viewOf } from './view.js';

export function createChecks(): Checks {
  return {
    childPath: ['stack'],
    view: viewOf,
    async validate(given) {
      const view = given as GoogleView;
      const { emitted, stacks } = view.deployment;
      const isRoot = view.stack.path.length === 0;
      return [
        ...checkSections(view),
        ...checkParameters(view),
        ...warnWhereConditional([...checkResources(view), ...checkReferences(view)], view.logical),
        ...(await checkJinja(view.logical, Object.keys(asMap(view.logical.parameters)))),
        ...(isRoot
          ? exceededLimits(view.stack, (root, context) => checkLimits(emitted, [root, ...stacks.slice(1)], context))
          : []),
      ];
    },
    types: () => TYPES.map((type) => ({ type, dynamic: dynamicName(type) })),
    typesNamed,
    describe: describeType,
  };
}
