import { compile, template } from 'sparkleformation';
import { expect, it, vi } from 'vitest';
import { Tree } from '../../src/dsl/tree/tree.js';
import { build } from '../helpers/compile.js';
import { project } from '../helpers/project.js';

it('adds each dependency once, whatever is done to the list between calls', async () => {
  const { document } = await build((t) => {
    for (const name of ['a', 'b', 'c', 'd']) t.resource(name, 'AWS::SQS::Queue');
    const last = t.resource('last', 'AWS::SQS::Queue');
    last.dependsOn = 'a';
    t.dependsOn(last, 'a', 'b', 'b');
    last.dependsOn[1] = 'C';
    t.dependsOn(last, 'b', 'c');
    t.append(last.dependsOn, 'D');
    t.dependsOn(last, 'd');
  });
  expect(document.Resources.Last.DependsOn).toEqual(['A', 'C', 'B', 'D']);
});

it.for([
  ['aws', 'sqs_queue'],
  ['azure', 'network_virtual_networks'],
  ['google', 'v1_bucket'],
])('does not copy the list for each call on %s', async ([provider, type]) => {
  const read = vi.spyOn(Tree.prototype, 'read');
  const main = template('main', { provider }, (t) => {
    const [last, ...others] = Array.from({ length: 50 }, (_, index) => t.dynamic(type, `n${index}`));
    read.mockClear();
    for (const other of others) t.dependsOn(last, other);
    expect(read).not.toHaveBeenCalled();
  });
  await compile(main, { baseDirectory: project() }).finally(() => read.mockRestore());
});
