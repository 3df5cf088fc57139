import { dynamic } from 'sparkleformation';
import { compileDynamic, compileTemplate } from 'sparkleformation/testing';
import { expect, test } from 'vitest';
import { source, templateFile } from '../helpers/project.js';
import { within } from '../tools/support.js';

const worker = dynamic('worker', (t, name, config: { timeout?: unknown }) => {
  const queue = t.dynamic('sqs_queue', name, { visibilityTimeout: config.timeout as number, queueName: `${name}-1` });
  t.tags(queue, { team: 'a' });
  t.outputs.url.value = t.ref(queue);
});

test('assertions pass on what a dynamic made', async () => {
  const stack = await compileDynamic(worker, 'jobs', { timeout: 60 }, within({}));
  const pattern = {
    VisibilityTimeout: (value: number) => value > 1,
    QueueName: /^jobs/,
    Tags: [{ Key: 'team' }],
    FifoQueue: undefined,
  };
  expect(stack.hasResource('AWS::SQS::Queue', pattern)).toBe(stack.resource('jobs_sqs_queue'));
  stack.hasResourceCount('AWS::SQS::Queue', 1);
  stack.hasOutput('url', { Value: { Ref: 'JobsSqsQueue' } });
});

test('a failed assertion says what differs', async () => {
  const stack = await compileDynamic(worker, 'jobs', { timeout: 60 }, within({}));
  const queue = (pattern: never) => () => stack.hasResource('AWS::SQS::Queue', pattern);
  expect(queue({ VisibilityTimeout: 5 } as never)).toThrow(
    'the nearest is JobsSqsQueue\n  VisibilityTimeout is 60, not 5',
  );
  expect(queue({ Tags: [] } as never)).toThrow('not a list of 0');
  expect(queue({ QueueName: undefined } as never)).toThrow("QueueName is 'jobs-1', not absent");
  expect(() => stack.hasResource('AWS::SQS::Qeue')).toThrow("did you mean 'AWS::SQS::Queue'?");
  expect(() => stack.hasResourceCount('AWS::SQS::Queue', 2)).toThrow('is 1, not 2');
  expect(() => stack.hasParameter('stage')).toThrow("no parameter named 'stage'");
  expect(() => stack.hasOutput('url', { Value: 'a' })).toThrow('the output Url is not as expected');
});

test("a config may use the builder, and a pack's layer runs on top", async () => {
  const options = within({
    '/base/sparkleformation/dynamics/a.ts': source(
      "export default dynamic('a', (t, name, config) => t.dynamic('sns_topic', name, config));",
    ),
    'dynamics/a.ts': source(
      "export default dynamic('a', { layering: 'merge' }, (t, _, config) => { config.previousLayerResult.properties.fifoTopic = true; });",
    ),
  });
  const stack = await compileDynamic('a', 'news', (t) => ({ topicName: t.ref('name') }), {
    ...options,
    sparklePack: './base',
    before: (t) => t.parameters({ name: {} }),
  });
  expect(stack.resource('newsSnsTopic').properties).toEqual({ TopicName: { Ref: 'Name' }, FifoTopic: true });
});

test("an imported dynamic brings its provider, and assertValid fails on that provider's errors", async () => {
  const site = dynamic('site', { provider: 'google' }, (t, name) => t.resource(name, 'storage.v1.bucket', { name }));
  await (await compileDynamic(site, 'site', {}, within({}))).assertValid();
  await expect((await compileDynamic(site, 'Site', {}, within({}))).assertValid()).rejects.toThrow('invalid-name');
});

test('a child is reached by its path', async () => {
  const options = within({
    'main.ts': templateFile("t.nest('child');"),
    'child.ts': templateFile("t.dynamic('sqs_queue', 'a');"),
  });
  const stack = await compileTemplate('main', options);
  expect(stack.resources('AWS::SQS::Queue')).toEqual([]);
  expect(stack.child('child').resources()).toMatchObject([{ name: 'ASqsQueue' }]);
  expect(() => stack.child('child/other')).toThrow("no stack named 'other'");
});

test("a key in another spelling than the cloud's fails, even where it is expected to be absent", async () => {
  const stack = await compileDynamic('sqs_queue', 'jobs', { delaySeconds: 1 }, within({}));
  expect(() => stack.hasResource('AWS::SQS::Queue', { delaySeconds: undefined })).toThrow('is spelt DelaySeconds');
});
