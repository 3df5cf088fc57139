// Mistakes that CloudFormation refuses and AWS's validator passes over.
import { show } from '../../../dsl/options.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asMap, isMap, type Json, type Path } from '../../../support/values.js';
import type { StackView } from '../../contract/checks.js';
import { descend, didYouMean, error } from '../../shared/check-helpers.js';
import { declarations, logicalPath } from './paths.js';

const EFFECTS = ['Allow', 'Deny'];

export function checkExtraRules(view: StackView): Diagnostic[] {
  const diagnostics = [...descend(view.template)].flatMap(([path, value]) =>
    path[0] === 'Metadata' ? [] : checkValue(value, path),
  );
  return [...diagnostics, ...checkOutputs(view), ...checkConditions(view)].map((diagnostic) => ({
    ...diagnostic,
    path: logicalPath(diagnostic.path, view.stack),
  }));
}

function checkValue(value: Json, path: Path): Diagnostic[] {
  const key = path.at(-1);
  if (
    key === 'Effect' &&
    typeof value === 'string' &&
    /PolicyDocument\.Statement(\.\d+)?\.Effect$/.test(path.join('.'))
  ) {
    if (/^(allow|deny)$|[${]/i.test(value)) return [];
    const hint = didYouMean(value, EFFECTS) ?? "write 'Allow' or 'Deny'";
    return [error('invalid-value', path, `${show(value)} is not the effect of a statement`, hint)];
  }
  if ((key !== 'Fn::Join' && key !== 'Fn::Select') || !Array.isArray(value)) return [];
  if (value.length !== 2)
    return [error('function-arguments', path, `${key} takes 2 arguments, and is given ${value.length}`)];
  const [index, list] = value;
  // A branch that is not taken is never evaluated.
  if (key === 'Fn::Join' || !Array.isArray(list) || !(Number(index) >= list.length) || path.includes('Fn::If'))
    return [];
  return [error('function-arguments', path, `a list of ${list.length} has no item ${index}`, 'the first item is 0')];
}

function checkOutputs({ template }: StackView): Diagnostic[] {
  const exporters = new Map<string, string | undefined>();
  return [...declarations(asMap(template.Outputs), ['Outputs'])].flatMap(([path, output]) => {
    if (output.Value === undefined) return [error('required-key', path, `the output ${path.at(-1)} has no Value`)];
    if (!isMap(output.Export) || output.Condition !== undefined || path.length > 2) return [];
    const name = JSON.stringify(output.Export.Name);
    const first = exporters.get(name);
    if (first === undefined) exporters.set(name, path[1]);
    const message = `the outputs ${first} and ${path[1]} are exported under one name`;
    return first === undefined ? [] : [error('duplicate-name', [...path, 'Export', 'Name'], message, 'rename one')];
  });
}

function checkConditions(view: StackView): Diagnostic[] {
  return view
    .references()
    .filter(({ from, to }) => from[0] === 'Conditions' && to.section === 'Resources')
    .map(({ from, to }) =>
      error('unknown-reference', from, `a condition cannot refer to the resource ${to.name}`, 'refer to a parameter'),
    );
}
