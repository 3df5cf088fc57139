import { problemAt } from '../../dsl/origin.js';
import type { Provider } from '../../providers/contract/provider.js';
import type { Stack } from '../../providers/contract/templates.js';
import type { Problem } from '../../support/errors.js';
import { findCycles } from '../../support/graphs.js';

/** Reports a dependency cycle through one of a stack's children. Call it after emitting, which finds the references. */
export function stackCycle(stack: Stack, { dialect, nesting }: Provider): Problem | undefined {
  if (stack.children.size === 0) return undefined;
  const { resources } = dialect.keys;
  const edges = stack.links
    .filter(({ from, to }) => from[0] === resources && to.section === resources)
    .map((link) => ({ from: link.from[1] ?? '', to: link.to.name, link }));
  const [cycle] = findCycles(edges, (name) => stack.children.has(name));
  if (!cycle?.[0]) return undefined;
  const steps = cycle.map(({ from, to, link }) => {
    const parameter = stack.children.has(from) ? link.from[2 + nesting.parametersPath.length] : undefined;
    return parameter ? `${from} needs ${parameter} from ${to}` : `${from} depends on ${to}`;
  });
  const within = stack.path.length > 0 ? ` in ${stack.path.join('/')}` : '';
  const hint = 'give one of these parameters an explicit value, mark it stackUnique, or move a resource';
  return problemAt(
    stack.originOf([resources, cycle[0].from]),
    `stacks${within} form a cycle: ${steps.join('; ')}`,
    hint,
  );
}
