import type { Diagnostic } from '../../../support/errors.js';
import { asMap, dig, type Path } from '../../../support/values.js';
import type { Checks } from '../../contract/checks.js';
import type { Stack } from '../../contract/templates.js';
import { exceededLimits } from '../../shared/check-helpers.js';
import { checkLimits } from '../emit/limits.js';
import { catalog } from '../model/catalog/index.js';
import { field } from '../model/keys.js';
import { checkDeclarations } from './declarations.js';
import { checkDependencies } from './dependencies.js';
import { describeType } from './describe.js';
import { checkExpressions } from './expressions.js';
import { checkResources } from './resources.js';
import { type ArmView, viewOf } from './view.js';
import { ownScopeTemplate } from './written.js';

export function createChecks(): Checks {
  return {
    childPath: ['properties', 'template'],
    view: (root, emitted) => viewOf(root, emitted.document),
    async validate(given) {
      const view = given as ArmView;
      return [
        ...checkTemplate(view),
        ...exceededLimits(view.stack, (stack, context) =>
          checkLimits(view.whole, asMap(view.logical.resources), stack, context),
        ),
      ];
    },
    types: () =>
      catalog()
        .types()
        .map(({ type }) => ({ type, dynamic: catalog().shortName(type) })),
    typesNamed(name) {
      const known = catalog().find(name);
      return known ? [known.type] : catalog().candidates(name);
    },
    describe: describeType,
  };
}

function checkTemplate(view: ArmView): Diagnostic[] {
  const inline = view.inventory.items.flatMap(({ body, path }) => {
    const template = ownScopeTemplate(body, view.logical);
    if (!template) return [];
    const at = [...path, 'properties', 'template'];
    const stack = inlineStack(view.stack, at);
    const handed = field(body, 'properties', 'parameters');
    return checkTemplate({ ...viewOf(stack, template, new Map()), handed }).map((diagnostic) => ({
      ...diagnostic,
      path: [...at, ...diagnostic.path],
    }));
  });
  return [
    ...checkDeclarations(view),
    ...checkResources(view),
    ...checkExpressions(view),
    ...checkDependencies(view),
    ...inline,
  ];
}

/** The template that is written at a path of a stack, as a stack of its own. */
function inlineStack(outer: Stack, at: Path): Stack {
  const parts: Partial<Stack> = {
    ...{ body: asMap(dig(outer.body, at)), children: new Map(), links: [] },
    isExact: (path) => outer.isExact([...at, ...path]),
    originOf: (path) => outer.originOf([...at, ...path]),
  };
  return Object.create(outer, Object.getOwnPropertyDescriptors(parts));
}
