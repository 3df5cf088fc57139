import { expect, it } from 'vitest';
import { createCatalog } from '../../../../src/providers/aws/model/catalog/index.js';
import { outline } from '../../../../src/providers/aws/model/outline.js';
import { bundleOf, nest, queue } from './support.js';

const of = (Resources, settings?) => outline(bundleOf({ Resources }, settings), createCatalog([]));

it('compares dependencies whatever their form or order', () => {
  const after = (DependsOn) => of({ Jobs: { ...queue(), DependsOn } });
  expect(after('A')).toEqual(after(['A']));
  expect(after(['A', 'B'])).toEqual(after(['B', 'A']));
  expect(after(['A'])).not.toEqual(after(['B']));
});

it('sets a child apart, with its policy, and knows what holds data', () => {
  const child = { Resources: { Db: { Type: 'AWS::RDS::DBInstance' }, Role: { Type: 'AWS::IAM::Role' } } };
  const [stack] = of({ Data: nest(child) }, { stackPolicies: { Data: { Statement: [] } } }).resources;
  expect(stack.body).toEqual({ Type: 'AWS::CloudFormation::Stack' });
  expect([stack, ...stack.child.resources].map((each) => each.stateful)).toEqual([true, true, false]);
  expect(stack.child.rest).toEqual({ StackPolicy: { Statement: [] } });
});

it('keeps a loop among the resources', () => {
  const loop = ['X', ['a'], { 'Q${X}': queue() }];
  expect(of({ 'Fn::ForEach::Queues': loop }).resources).toEqual([
    { id: 'Fn::ForEach::Queues', type: 'Fn::ForEach', body: { Arguments: loop }, stateful: false },
  ]);
});
