import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { nearest, suggest } from '../../../support/names.js';
import { asList, isWithin, type JsonMap, type Path } from '../../../support/values.js';
import type { Reference, StackView } from '../../contract/checks.js';
import { cycleError, type Dependency, dependencyCycles } from '../../shared/check-helpers.js';
import { type ArmNode, callOf, embed, keyOf, nodesIn, tryParse } from '../model/expression/index.js';
import { field, sameText, spellingOf } from '../model/keys.js';
import { type Inventory, labelOf, type Matches } from './inventory.js';
import { expressionsOf } from './written.js';

/** A stack, with its template by logical name and the resources in that. */
type Subject = StackView & { readonly logical: JsonMap; readonly inventory: Inventory };

/** An entry of `dependsOn`, or a call of `reference`. */
interface Use extends Matches {
  readonly path: Path;
  readonly target: ArmNode;
  /** Whether ARM needs the resource to be in this template, and waits for it. */
  readonly binding: boolean;
  readonly output?: string;
}

export function referencesOf(view: Subject): Reference[] {
  const uses = usesIn(view).flatMap(({ path, items, output }) =>
    items.map((item) => {
      const name = item.path[1] as string;
      const spelled = view.children.get(name)?.outputs?.find((each) => sameText(output, each));
      return { from: path, to: { section: 'resources', name }, output: spelled ?? output };
    }),
  );
  return [...uses, ...view.stack.links];
}

/** Checks that every dependency exists, and that there is no cycle. */
export function checkDependencies(view: Subject): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const { items } = view.inventory;
  const ids = view.resources.map(({ name }) => name);
  const needs: Dependency[] = [];

  for (const { path, target, items: found, certain, binding } of usesIn(view)) {
    if (!binding) continue;
    const written = embed(target);
    if (found.length === 0 && certain) {
      const hint = target.kind === 'string' ? suggest(written, ids) : undefined;
      diagnostics.push(error('unknown-reference', path, `no resource of this template is '${written}'`, hint));
    } else if (found.length === 0 && target.kind === 'string' && nearest(written, ids) !== undefined) {
      diagnostics.push(
        warning('unknown-reference', path, `no resource is known to be '${written}'`, suggest(written, ids)),
      );
    }
    const from = items.findLast((item) => isWithin(path, item.path));
    // A name that several resources have, or that a loop gives to its own copies, shows no cycle for sure.
    const [to, rival] = found;
    if (!from || !to || rival || (to === from && field(from.body, 'copy') !== undefined)) continue;
    needs.push({ from: labelOf(from), to: labelOf(to), path });
  }

  for (const { names, path } of dependencyCycles(needs)) {
    const [last, first] = names.slice(-2);
    // The cycle is reported at the reference that the user wrote, and not at the dependency that it caused.
    const cause = view.stack.links.find(({ from, to }) => from[1] === last && to.name === first)?.from;
    diagnostics.push(cycleError(names, cause ?? path));
  }
  return diagnostics;
}

function usesIn({ inventory, logical }: Subject): Use[] {
  const uses: Use[] = [];
  for (const { body, path } of inventory.items) {
    const key = spellingOf(body, 'dependsOn') ?? 'dependsOn';
    for (const [index, entry] of asList(body[key]).entries()) {
      const target = typeof entry === 'string' ? tryParse(entry) : undefined;
      if (target) uses.push({ path: [...path, key, String(index)], target, binding: true, ...inventory.find(target) });
    }
  }
  for (const { path, source, foreign } of expressionsOf(logical)) {
    const root = foreign ? undefined : tryParse(source);
    const outputs = new Map<ArmNode, string | undefined>();
    for (const node of root ? nodesIn(root) : []) {
      if ((node.kind === 'member' || node.kind === 'index') && 'of' in node.of && sameText(keyOf(node.of), 'outputs')) {
        outputs.set(node.of.of, keyOf(node));
      }
      const [target, version] = callOf(node, 'reference')?.args ?? [];
      // With an API version, it may read a resource that is already there.
      if (target) uses.push({ path, target, binding: !version, output: outputs.get(node), ...inventory.find(target) });
    }
  }
  return uses;
}
