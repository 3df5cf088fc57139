import { problemAt } from '../../../dsl/origin.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Bundle, Stack } from '../../contract/templates.js';
import { resourcesOf } from './deployment.js';

const MAX_RESOURCES = 10_000;
const MAX_BYTES = 1024 * 1024;

/** Warns of each quota that the deployment goes past. They hold for all its templates together. */
export function checkLimits(bundle: Bundle, stacks: readonly Stack[], context: EmitContext): void {
  const [root] = stacks;
  const check = (what: string, count: number, limit: number): void => {
    if (count <= limit) return;
    const message = `${root?.template} has ${count} ${what}, past Deployment Manager's limit of ${limit}`;
    const hint = 'nesting does not help, as nested templates count too: make several stacks, joined by --apply-stack';
    context.warn(problemAt(root?.originOf(['resources']), message, hint));
  };
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  check('resources', sum(stacks.map((stack) => resourcesOf(stack).length - stack.children.size)), MAX_RESOURCES);
  // The files are only serialised if they may come near the limit.
  if (JSON.stringify(bundle.document).length < MAX_BYTES / 16) return;
  const bytes = sum(Object.values(bundle.files).map((text) => Buffer.byteLength(text)));
  check('bytes of files (1 MB is the most)', bytes, MAX_BYTES);
}
