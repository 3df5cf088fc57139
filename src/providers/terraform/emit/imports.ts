import { problemAt } from '../../../dsl/origin.js';
import type { JsonMap } from '../../../support/values.js';
import { MODULE } from '../model/syntax.js';
import { declarationAt } from './declarations.js';
import type { Module } from './module.js';

/** The blocks for `t.adopt`. Only the root may have them, so they give the whole address. */
export function importsOf(module: Module, prefix = '', isRepeated = false): JsonMap[] {
  const { stack, values } = module;
  const own = [...stack.adoptions].map(([name, { identifier, origin }]) => {
    const { type, address, repeatedBy, path } = declarationAt(stack, ['resources', name]);
    if (type === MODULE || type.includes('.')) {
      module.context.error(
        problemAt(origin, `${address} cannot be adopted`, 'Terraform imports only managed resources'),
      );
    } else if (repeatedBy || isRepeated) {
      const hint = 'add a block for each instance to the root template: t.append(t.import, { to: …, id: … })';
      module.context.error(problemAt(origin, `${prefix}${address} has several instances, and t.adopt names one`, hint));
    }
    return {
      to: prefix + address,
      [typeof identifier === 'string' ? 'id' : 'identity']: values.template(identifier, path),
    };
  });
  const below = [...module.children].flatMap(([name, child]) =>
    importsOf(child, `${prefix}module.${name}.`, isRepeated || !!declarationAt(stack, ['resources', name]).repeatedBy),
  );
  return [...own, ...below];
}
