// Mistakes that CloudFormation refuses and AWS's validator passes over.
import type { Diagnostic } from '../../../../support/errors.js';
import { asMap, isMap, type Json, type Path } from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import { descend, error } from '../../../shared/check-helpers.js';
import { declarations } from '../paths.js';

export function checkExtraRules(view: StackView): Diagnostic[] {
  const calls = descend(view.template, [], (key) => key === 'Fn::Join' || key === 'Fn::Select');
  const diagnostics = calls.flatMap(([path, value]) => (path[0] === 'Metadata' ? [] : checkCall(value, path)));
  return [...diagnostics, ...checkOutputs(view), ...checkResourcesInConditions(view)];
}

function checkCall(value: Json, path: Path): Diagnostic[] {
  const key = path.at(-1);
  if (!Array.isArray(value)) return [];
  if (value.length !== 2)
    return [error('function-arguments', path, `${key} takes 2 arguments, and is given ${value.length}`)];
  const [index, list] = value;
  if (key === 'Fn::Join' && typeof list !== 'object')
    return [error('function-arguments', path, 'Fn::Join takes a list to join, and is given one value')];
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

function checkResourcesInConditions(view: StackView): Diagnostic[] {
  if (view.template.Conditions === undefined) return [];
  return view
    .references()
    .filter(({ from, to }) => from[0] === 'Conditions' && to.section === 'Resources')
    .map(({ from, to }) =>
      error('unknown-reference', from, `a condition cannot refer to the resource ${to.name}`, 'refer to a parameter'),
    );
}
