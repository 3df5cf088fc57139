// Mistakes that CloudFormation refuses and AWS's validator passes over.
import { error } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { asMap, isMap } from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import { isSamTransform } from '../../model/sam/index.js';
import { transformsOf } from '../../model/templates.js';
import { declarations } from '../paths.js';
import { checkFunctions } from './functions.js';

export function checkExtraRules(view: StackView): Diagnostic[] {
  return [
    ...checkFunctions(view.template),
    ...checkOutputs(view),
    ...checkResourcesInConditions(view),
    ...checkAllowedValues(view),
    ...checkServiceTokens(view),
    ...checkGlobals(view),
  ];
}

/** The validator is not given a parameter's allowed values. */
function checkAllowedValues({ template }: StackView): Diagnostic[] {
  return Object.entries(asMap(template.Parameters)).flatMap(([name, declaration]) => {
    const { AllowedValues = [] } = asMap(declaration);
    if (typeof AllowedValues === 'object') return [];
    const message = `the allowed values of ${name} must be a list`;
    return error('invalid-type', ['Parameters', name, 'AllowedValues'], message, 'write them as [A, B]');
  });
}

function checkServiceTokens({ resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ name, type, path, body, properties }) => {
    // A template that only has outputs needs one resource, and often gives it a condition that is never true.
    if (body.Condition !== undefined) return [];
    const mayHaveOne = Object.keys(properties).some((key) => key === 'ServiceToken' || key.startsWith('Fn::'));
    if (!type.startsWith('Custom::') || mayHaveOne) return [];
    const hint = 'give the ARN of the function or topic that provides it';
    return error('F3003', path, `the custom resource ${name} has no ServiceToken`, hint);
  });
}

function checkGlobals({ template }: StackView): Diagnostic[] {
  if (template.Globals === undefined || transformsOf(template).some(isSamTransform)) return [];
  const hint = 'add Transform: AWS::Serverless-2016-10-31';
  return [error('F0005', ['Globals'], 'Globals is a section of SAM, whose transform is missing', hint)];
}

function checkOutputs({ template }: StackView): Diagnostic[] {
  const exporters = new Map<string, string | undefined>();
  return declarations(asMap(template.Outputs), ['Outputs']).flatMap(([path, output]) => {
    if (output.Value === undefined) return [error('required-key', path, `the output ${path.at(-1)} has no Value`)];
    if (typeof output.Export === 'string')
      return [error('invalid-type', [...path, 'Export'], 'Export must be a map', 'write it as { Name: NAME }')];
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
