import { Expression } from '../../dsl/values/expression.js';
import type { Value } from '../../dsl/values/value.js';
import type { Stack } from '../../providers/contract/templates.js';
import { asMap, isWithin } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';
import type { Port, Wiring } from './wiring.js';

/** If the first parameter is secret, the second must be too. */
type Flow = readonly [from: Port, to: Port];

/**
 * Marks every parameter that carries a secret's value as secret, and returns whether any changed.
 * It follows the links that emitting found, since only a provider knows the names inside its own syntax.
 */
export function spreadSecrecy(root: Composed, emitted: Stack, wiring: Wiring): boolean {
  const { provider } = wiring;
  const flows = flowsBelow(root, emitted, wiring);
  const isSecret = (port: Port): boolean => provider.parameter(wiring.declaration(port, 'parameters')).secret;
  const conceal = ([from, to]: Flow): boolean => {
    if (!isSecret(from) || isSecret(to)) return false;
    const cause = to.stack.parent ? to.stack : from.stack;
    wiring.declare(to, 'parameters', provider.nesting.conceal(wiring.declaration(to, 'parameters')), cause);
    // Some types have no secret form.
    return isSecret(to);
  };
  let changed = false;
  while (flows.filter(conceal).length > 0) changed = true;
  return changed;
}

function flowsBelow(parent: Composed, emitted: Stack, wiring: Wiring): Flow[] {
  const { dialect, nesting } = wiring.provider;
  const flows: Flow[] = [];
  for (const { from, to } of parent.children.size > 0 ? emitted.links : []) {
    const [section, id = '', ...within] = from;
    const child = section === dialect.keys.resources ? parent.children.get(id) : undefined;
    const name = within[nesting.parametersPath.length];
    if (!child || name === undefined || to.section !== dialect.keys.parameters) continue;
    if (!isWithin(within, nesting.parametersPath)) continue;
    const [source, port] = [
      { stack: parent, name: to.name },
      { stack: child, name },
    ];
    if (!wiring.declares(port)) continue;
    flows.push([source, port]);
    // A parameter that only contributes to a secret value is not made secret.
    if (isOnlyReference(wiring.handed(port), to.name, wiring)) flows.push([port, source]);
  }
  const deeper = [...parent.children].flatMap(([id, child]) =>
    flowsBelow(child, emitted.children.get(id) as Stack, wiring),
  );
  return [...flows, ...deeper];
}

/** Whether a value is only a reference to this parameter, from `t.ref` or written by hand. */
function isOnlyReference(value: Value | undefined, name: string, { provider: { dialect } }: Wiring): boolean {
  if (!(value instanceof Expression)) return false;
  if (value.term.kind !== 'native') return value.term.kind === 'ref';
  const [only] = Object.values(asMap(value.term.value));
  return typeof only === 'string' && dialect.logicalName(only) === dialect.logicalName(name);
}
