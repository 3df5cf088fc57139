import { Expression } from '../../../dsl/values/expression.js';
import { isMap } from '../../../support/values.js';

export const STACK_TYPE = 'AWS::CloudFormation::Stack';
export const LANGUAGE_EXTENSIONS = 'AWS::LanguageExtensions';
/** The start of a loop's key. */
export const FOR_EACH = 'Fn::ForEach::';

export const PSEUDO_PARAMETERS: readonly string[] =
  'AccountId NoValue NotificationARNs Partition Region StackId StackName URLSuffix'
    .split(' ')
    .map((name) => `AWS::${name}`);

/** The sections of a template, in the order that they are printed. */
export const SECTIONS: readonly string[] = [
  'AWSTemplateFormatVersion',
  'Transform',
  'Description',
  'Metadata',
  'Parameters',
  'Rules',
  'Mappings',
  'Conditions',
  'Globals',
  'Hooks',
  'Resources',
  'Outputs',
];

/** Whether this is an expression written by hand. Loops and macros stand among the keys of a map that is still open to other layers, so they are not. */
export function isNative(map: Readonly<Record<string, unknown>>): boolean {
  const keys = Object.keys(map);
  const key = keys[0];
  if (key === undefined || keys.length > 1) return false;
  if (key !== 'Ref') return key.startsWith('Fn::') && !key.startsWith(FOR_EACH) && key !== 'Fn::Transform';
  return typeof map.Ref === 'string' || map.Ref instanceof Expression || (isMap(map.Ref) && isNative(map.Ref));
}

export function isModule(type: unknown): boolean {
  return typeof type === 'string' && type.endsWith('::MODULE');
}
