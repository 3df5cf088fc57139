import { isDeepStrictEqual } from 'node:util';
import { asMap, dig } from '../../../../support/values.js';
import { splitPath } from '../../../neutral/stack-paths.js';
import type { Difference } from '../replies.js';
import { OUTPUTS, ownOutputs } from '../state/record.js';

type Placed = [stack: string, name: string, change: Difference];

/** What a plan does to the template's own outputs, and to those of its children, which one of ours carries. */
export function outputDifferences(changes: Readonly<Record<string, Difference>>): Placed[] {
  const { before, after, after_unknown: unknown } = changes[OUTPUTS.nested] ?? {};
  const nested = Object.keys({ ...asMap(before), ...asMap(after) }).map((path): Placed => {
    const [was, is, open = false] = [before, after, unknown].map((side) => dig(side, [path, 'value']));
    const isOpen = JSON.stringify(open).includes('true');
    const isSame = !isOpen && isDeepStrictEqual(was, is);
    const change: Difference = {
      actions: [!dig(before, [path]) ? 'create' : !dig(after, [path]) ? 'delete' : isSame ? 'no-op' : 'update'],
      before: was,
      after: is,
      after_unknown: open,
      before_sensitive: dig(before, [path, 'sensitive']),
      // Terraform cannot say whether a value is sensitive until all of it is known.
      after_sensitive: is !== undefined && (isOpen || dig(after, [path, 'sensitive']) !== false),
    };
    return [...splitPath(path), change];
  });
  return [...ownOutputs(changes).map(([name, change]): Placed => ['', name, change]), ...nested];
}
