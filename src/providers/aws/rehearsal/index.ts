import { differInKnownParts } from '../../../values/stand-ins.js';
import type { Rehearsal } from '../../contract/rehearsal.js';
import { RehearsalFailure } from '../../neutral/rehearsing.js';
import type { Catalog } from '../model/catalog/spec.js';
import { compare } from '../model/compare-properties.js';
import { checkStackName } from '../model/stack-name.js';
import { checkImports } from './imports.js';
import { forbids } from './policy.js';
import { isOutdated, rehearseStack } from './stack.js';
import type { Session } from './stage.js';

/** Evaluates templates as CloudFormation would, with made-up resources. */
export function createRehearsal(catalog: Catalog): Rehearsal {
  return {
    async evaluate(bundle, context) {
      checkStackName(context.stackName);
      const session: Session = { catalog, context, exports: new Map() };
      const stack = rehearseStack(session, { path: '', name: context.stackName }, bundle.document, context.parameters);
      const { failure } = session;
      if (failure) throw new RehearsalFailure(failure.stack, failure.id, failure.type, failure.reason, stack);
      return stack;
    },
    compare: (type, before, after) => compare(catalog, type, before, after, differInKnownParts),
    forbids,
    checkImports: (imports, next, holds) => checkImports(imports, next, holds, catalog),
    isOutdated: (stack, { document }) => isOutdated(stack, document),
  };
}
