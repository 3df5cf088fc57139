import type { ReadOptions } from '../../../files/document.js';
import type { Json } from '../../../support/values.js';

/** How CloudFormation reads YAML: `!Ref X` is `{ Ref: X }`, `!Sub X` is `{ 'Fn::Sub': X }`, and the key `yes` is `true`. */
export const CLOUDFORMATION_YAML: ReadOptions = {
  booleanKeys: true,
  shortTags: {
    keyOf(name): string | undefined {
      if (!/^[A-Z][A-Za-z0-9:]*$/.test(name)) return undefined;
      return name === 'Ref' || name === 'Condition' ? name : `Fn::${name}`;
    },
    argumentOf: inListForm,
    twoTagsHint: "write the outer one in full, as in 'Fn::Base64: !Sub …'",
  },
};

/** Gives the argument of `Fn::GetAtt: A.B.C` the two parts that its list form has. Any other stays as it is. */
export function inListForm(key: string, argument: Json): Json {
  if (key !== 'Fn::GetAtt' || typeof argument !== 'string') return argument;
  const dot = argument.indexOf('.');
  return dot < 0 ? argument : [argument.slice(0, dot), argument.slice(dot + 1)];
}
