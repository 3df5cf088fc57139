import { SparkleError } from '../../support/errors.js';
import { isMap } from '../../support/values.js';
import type { Host } from '../builder/host.js';
import { NodeHandler } from '../builder/node.js';
import type { Workspace } from '../builder/workspace.js';
import { checkReference, type TemplateDefinition } from '../definitions/definitions.js';
import { checkOptions } from '../definitions/options.js';
import type { Step } from '../tree/branch.js';
import { stepsTo } from '../tree/tree.js';
import { type Helpers, helper, nameArgument, refuseExtra, takeBlock } from './arguments.js';
import { mapArgument, refuseSecond, resourceSteps, suffixed } from './resources.js';

interface NestOptions {
  readonly compileParameters?: unknown;
  readonly parameters?: unknown;
  readonly overwriteName?: boolean;
}

/** `t.nest`. It declares the stack resource; the compiler composes the child once this template is finished. */
export function nestHelpers(space: Workspace, host: Host): Helpers {
  const { tree } = space;

  function logicalName(template: string, suffix: Step | undefined, overwrite: boolean | undefined): Step {
    if (overwrite && !suffix) throw new SparkleError('overwriteName needs a suffix, which becomes the name');
    if (overwrite && suffix) return suffix;
    const name = { key: template.replace(/[^A-Za-z0-9]+/g, '_'), exact: false };
    return suffix ? suffixed(space, name, suffix.key) : name;
  }

  return {
    nest: helper(space, (origin, reference, ...optional) => {
      const which = checkReference('t.nest', 'template', reference) as string | TemplateDefinition;
      const { rest: others, block } = takeBlock('t.nest', optional, 2);
      const rest = [...others];
      const given = isMap(rest[0]) ? undefined : (rest.shift() ?? undefined);
      refuseExtra('t.nest', rest.slice(1));
      const suffix = given === undefined ? undefined : nameArgument('t.nest', given, origin);
      checkOptions('t.nest', rest[0] ?? {}, ['compileParameters', 'parameters', 'overwriteName']);
      const options = (rest[0] ?? {}) as NestOptions;

      const template = typeof which === 'string' ? nameInPath(which) : nameInPath(host.nameOf(which));
      const steps = resourceSteps(space, logicalName(template, suffix, options.overwriteName));
      refuseSecond(space, steps);
      tree.merge(steps, { [tree.dialect.keys.type]: host.nesting.type }, { origin, exact: false });
      const parameters = mapArgument('parameters', options.parameters);
      if (Object.keys(parameters).length > 0) {
        tree.merge([...steps, ...stepsTo(host.nesting.parametersPath)], parameters, space.author(origin));
      }
      const compileParameters = mapArgument('compileParameters', options.compileParameters);
      host.nest({ name: tree.spell(steps).at(-1) as string, which, compileParameters, origin });
      return space.runBlock(block, new NodeHandler(space, steps).proxy(), origin);
    }),
  };
}

/** The text that the stack is named after. An absolute path's folders are left out, since they differ between machines. */
function nameInPath(path: string): string {
  const start = /^([A-Za-z]:)?[\\/]/.test(path) ? /^.*[\\/]/ : /^(\.+[\\/])+/;
  return path.replace(start, '').replace(/\.[^\\/]*$/, '');
}
