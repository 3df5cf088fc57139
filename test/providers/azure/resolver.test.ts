import { expect, it } from 'vitest';
import { TemplateResolver } from '../../../src/providers/azure/model/semantics/resolver.js';
import { isKnown } from '../../../src/values/marks.js';

function resolved(value) {
  const outline = { parameters: {}, resources: [], outputs: { out: { value } }, rest: {} };
  const context = { path: '', parameter: () => null, childOutput: () => undefined };
  return new TemplateResolver(outline, context).output('out');
}

it.for([
  ["[replace('a-b', '-', '')]", 'ab'],
  ["[equals(createObject('a', 1, 'b', 2), createObject('b', 2, 'a', 1))]", true],
  ["[and(greater(2, 1), not(empty('a')))]", true],
  ['[or(false(), false())]', false],
])('a plan works out %s', ([expression, value]) => {
  expect(resolved(expression)).toEqual(value);
});

it.for(["[uniqueString('a')]", '[div(1, 0)]'])('a plan leaves %s to Azure', (expression) => {
  expect(isKnown(resolved(expression))).toBe(false);
});
