import { expect, it } from 'vitest';
import { namesInSub, replacePlaceholders } from '../../../src/providers/aws/model/sub.js';

it.each([
  ['${A}-${ B.Arn }', ['A', 'B.Arn'], '<A>-<B.Arn>'],
  ['${!Literal} ${A}', ['A'], '${Literal} <A>'],
  ['${!NAME:-${A}}', ['A'], '${NAME:-<A>}'],
  ['$A ${} ${open', [], '$A ${} ${open'],
])('reads %s alike for references and for values', (text, names, value) => {
  expect(namesInSub(text)).toEqual(names);
  expect(replacePlaceholders(text, (name) => `<${name}>`, '${')).toBe(value);
});

it('leaves out the variables', () => {
  expect(namesInSub('${A}${B}${constructor}', { A: 1 })).toEqual(['B', 'constructor']);
});
