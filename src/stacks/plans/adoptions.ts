import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { Adoption } from '../../providers/contract/adoption.js';
import { dig } from '../../support/values.js';

/** Every `t.adopt` of a template and its children. Undefined if there is none. */
export function adoptionsOf({ root, provider }: Compilation): Adoption[] | undefined {
  const { resources, type } = provider.dialect.keys;
  const adoptions = family(root).flatMap((stack) =>
    [...stack.adoptions].map(([id, { identifier, origin }]) => ({
      stack: stack.path.join('/'),
      id,
      type: String(dig(stack.body, [resources, id, type])),
      identifier,
      place: origin.place(),
    })),
  );
  return adoptions.length > 0 ? adoptions : undefined;
}
