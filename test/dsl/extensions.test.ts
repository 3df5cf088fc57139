import { expect, it } from 'vitest';
import { compile, template, trace } from '../../src/index.js';
import { project, source, templateFile } from '../helpers/project.js';

it('runs deferred blocks after the overrides, in order, and waits for them', async () => {
  const file = template('main', (t) => {
    t.defer(async () => {
      await Promise.resolve();
      t.defer(() => t.append(t.metadata.order, 'third'));
      t.append(t.metadata.order, 'first');
    });
    t.defer(() => t.append(t.metadata.order, 'second'));
    t.dynamic('sqs_queue', 'jobs');
  }).overrides((t) => {
    t.metadata.order = ['override'];
  });
  expect((await compile(file)).document.Metadata).toEqual({ order: ['override', 'first', 'second', 'third'] });
});

it("places a dynamic's writes, warnings and errors at its caller only inside t.atCaller", async () => {
  const baseDirectory = project({
    'sparkleformation/dynamics/made.ts': source(`export default dynamic('made', (t, name, { fails }) => {
      t.atCaller(() => {
        t.resources[name].type = 'AWS::SQS::Queue';
        t.warn('careful', 'look twice');
        if (fails) throw new Error('broken');
      });
      t.resources[name].properties.delaySeconds = 1;
    });`),
    'sparkleformation/main.ts': templateFile("t.dynamic('made', 'jobs');"),
    'sparkleformation/bad.ts': templateFile("t.dynamic('made', 'jobs', { fails: true });"),
  });
  const at = (name, line) => ({ file: expect.stringContaining(name), line });
  expect((await trace('main', { baseDirectory })).map(({ writes }) => writes)).toMatchObject([
    [{ name: 'made', ...at('main.ts', 3) }],
    [{ name: 'made', ...at('made.ts', 8) }],
  ]);
  expect((await compile('main', { baseDirectory })).warnings).toMatchObject([
    { message: 'careful', hint: 'look twice', place: at('main.ts', 3) },
  ]);
  await expect(compile('bad', { baseDirectory })).rejects.toMatchObject({
    problems: [{ message: 'broken', place: at('bad.ts', 3) }],
  });
});
