import { isDeepStrictEqual } from 'node:util';
import { asMap, dig, type Path } from '../../../../support/values.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { Difference } from '../replies.js';
import { OUTPUTS } from '../state/record.js';

type Placed = [stack: string, name: string, change: Difference];

/** What a plan does to the template's own outputs, and to those of its children, which one of ours carries. */
export function outputDifferences(changes: Readonly<Record<string, Difference>>): Placed[] {
  const { before, after, after_unknown: unknown } = changes[OUTPUTS.nested] ?? {};
  const keysAt = (path: Path): string[] => Object.keys({ ...asMap(dig(before, path)), ...asMap(dig(after, path)) });
  function differenceAt(path: Path): Difference {
    const [was, is, open = false] = [before, after, unknown].map((side) => dig(side, [...path, 'value']));
    const isOpen = JSON.stringify(open).includes('true');
    const isSame = !isOpen && isDeepStrictEqual(was, is);
    return {
      actions: [!dig(before, path) ? 'create' : !dig(after, path) ? 'delete' : isSame ? 'no-op' : 'update'],
      before: was,
      after: is,
      after_unknown: open,
      before_sensitive: dig(before, [...path, 'sensitive']),
      // Terraform cannot say whether a value is sensitive until all of it is known.
      after_sensitive: is !== undefined && (isOpen || dig(after, [...path, 'sensitive']) !== false),
    };
  }
  const below = (parent: string, at: Path): Placed[] =>
    keysAt(at).flatMap((child) => [
      ...keysAt([...at, child, 'outputs']).map(
        (name): Placed => [pathOf(parent, child), name, differenceAt([...at, child, 'outputs', name])],
      ),
      ...below(pathOf(parent, child), [...at, child, 'nested']),
    ]);
  const own = Object.entries(changes).filter(([name]) => !Object.values<string>(OUTPUTS).includes(name));
  return [...own.map(([name, change]): Placed => ['', name, change]), ...below('', [])];
}
