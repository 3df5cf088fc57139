import { show } from '../../dsl/definitions/options.js';
import type { StackView } from '../../providers/contract/checks.js';
import type { Provider } from '../../providers/contract/provider.js';
import { violatedConstraint } from '../../providers/neutral/constraints.js';
import { error, warning } from '../../support/diagnostics.js';
import type { Diagnostic } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { asMap, dig, isMap, own } from '../../support/values.js';
import { type GivenValues, valuesFor } from './given-values.js';

/** Checks the parameters that a stack passes to its children, and the outputs that it reads from them. */
export function checkAcross(view: StackView, provider: Provider, given: GivenValues): Diagnostic[] {
  if (view.children.size === 0) return [];
  return [
    ...[...view.children.values()].flatMap((child) => checkPassed(view, child, provider, given)),
    ...checkOutputsRead(view),
  ];
}

function checkPassed(parent: StackView, child: StackView, provider: Provider, given: GivenValues): Diagnostic[] {
  const { stack } = child;
  const { keys } = provider.dialect;
  const resource = [keys.resources, stack.path.at(-1) as string];
  const handing = [...resource, ...provider.nesting.parametersPath];
  const handed = dig(parent.stack.body, handing) ?? {};
  // The whole map may be an expression.
  if (!isMap(handed)) return [];
  const declared = asMap(stack.body[keys.parameters]);
  const label = stack.path.join('/');
  const diagnostics: Diagnostic[] = [];

  for (const [name, value] of Object.entries(handed)) {
    const declaration = own(declared, name);
    if (declaration === undefined) {
      const message = `the stack ${label} declares no parameter '${name}'`;
      diagnostics.push(
        error('undeclared-parameter', [...handing, name], message, suggest(name, Object.keys(declared))),
      );
      continue;
    }
    const info = provider.parameter(asMap(declaration));
    const demand = violatedConstraint(value, info);
    if (demand === undefined) continue;
    const message = `the parameter ${name} of ${label} ${demand}${info.secret ? '' : `, and is given ${show(value)}`}`;
    diagnostics.push(error('parameter-value', [...handing, name], message, info.constraintDescription));
  }
  const filled = { ...handed, ...valuesFor(child, provider, given) };
  for (const [name, declaration] of Object.entries(declared)) {
    if (Object.hasOwn(filled, name) || !isMap(declaration)) continue;
    if (provider.parameter(declaration).default !== undefined || declaration.nullable === true) continue;
    const hint = `give it a default or a source, or deploy with -m ${[...stack.path, name].join('__')}:VALUE`;
    diagnostics.push(warning('unfilled-parameter', resource, `nothing fills the parameter ${name} of ${label}`, hint));
  }
  return diagnostics;
}

function checkOutputsRead(view: StackView): Diagnostic[] {
  return view.references().flatMap(({ from, to, output }) => {
    const names = view.children.get(to.name)?.outputs;
    if (output === undefined || names === undefined || names.includes(output)) return [];
    const hint = suggest(output, names) ?? 'it has no outputs';
    return [error('missing-output', from, `the stack ${to.name} has no output '${output}'`, hint)];
  });
}
