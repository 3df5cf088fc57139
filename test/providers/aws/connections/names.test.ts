// A new logical name replaces a deployed resource, so none of the names here may ever change.

import { expect, it } from 'vitest';
import { documentOf } from '../../../helpers/compile.js';
import { bucket, flag, lambda, machine, ofType, queue, resourcesOf, table, topic } from './support.js';

const ends = (t) => {
  for (const make of [lambda, queue, topic, bucket, table, machine]) make(t);
  t.parameters.eventsArn.type = 'String';
  queue(t, 'rare').condition = flag(t, 'is_rare');
  topic(t, 'odd').condition = flag(t, 'is_odd');
};

const CALLS = [
  (t) => t.grant('worker', 'read', 'orders'),
  (t) => t.grant('worker', 'send', 'rare'),
  (t) => t.grant('flow', 'invoke', 'worker', { name: 'calls' }),
  (t) => t.trigger('jobs', 'worker'),
  (t) => t.trigger('orders', 'worker', { name: 'changes' }),
  (t) => t.trigger('news', 'jobs'),
  (t) => t.trigger('odd', 'rare'),
  (t) => t.trigger('files', 'worker'),
  (t) => t.trigger('rate(1 hour)', 'flow'),
  (t) => t.trigger('cron(0 8 * * ? *)', 'worker'),
  (t) => t.trigger('cron(0 8 ? * * *)', 'worker'),
  (t) => t.trigger({ pattern: { source: ['shop'], detail: { id: [t.ref('orders')] } } }, 'jobs'),
  (t) => t.trigger({ type: 'sns_topic', arn: t.ref('eventsArn') }, 'worker'),
];

const connected = (calls) =>
  documentOf((t) => {
    ends(t);
    for (const call of calls) call(t);
  });

it('gives these names', async () => {
  const [before, after] = [await connected([]), await connected(CALLS)];
  const added = (section) => Object.keys(after[section]).filter((name) => !(name in before[section]));
  expect([...added('Resources').sort(), ...added('Conditions')]).toMatchInlineSnapshot(`
    [
      "CallsGrants",
      "ChangesMapping",
      "EventsToJobsRule987940C5",
      "FilesToWorkerPermissionACD106D0",
      "JobsPolicy00091FCF",
      "JobsToWorkerMappingA74D6369",
      "NewsToJobsSubscriptionF7348F44",
      "OddToRareSubscription4D74F3FC",
      "OutsideTopicToWorkerPermission541601D1",
      "OutsideTopicToWorkerSubscription541601D1",
      "RarePolicyCD5CB790",
      "ScheduleToFlowRole021C5EF8",
      "ScheduleToFlowRule021C5EF8",
      "ScheduleToWorkerPermission8C719A54",
      "ScheduleToWorkerPermissionFBC630F8",
      "ScheduleToWorkerRule8C719A54",
      "ScheduleToWorkerRuleFBC630F8",
      "WorkerRoleGrants015F7F5B",
      "WorkerRoleGrants3C33A3C9",
      "IsOddAndIsRareE81EACD0",
    ]
  `);
});

it('prints the same whatever the order of the calls, and however often each is made', async () => {
  const text = JSON.stringify(await connected(CALLS));
  expect(JSON.stringify(await connected(CALLS.toReversed()))).toBe(text);
  expect(JSON.stringify(await connected([...CALLS, ...CALLS]))).toBe(text);
});

it('keeps apart ends whose names run together', async () => {
  const resources = await resourcesOf((t) => {
    t.trigger(queue(t, 'a_to_b'), lambda(t, 'c'));
    t.trigger(queue(t, 'a'), lambda(t, 'b_to_c'));
  });
  expect(ofType(resources, 'Lambda::EventSourceMapping')).toHaveLength(2);
});

it('changes nothing when ends are renamed in code and keep their names', async () => {
  const body = (jobs, worker) => (t) => {
    t.trigger(topic(t), queue(t, jobs));
    t.trigger(jobs, lambda(t, worker));
    t.grant(worker, 'send', jobs, { env: 'JOBS' });
    t.keepName(jobs, 'Jobs');
    t.keepName(worker, 'Worker');
    t.keepName(`${worker}_role`, 'WorkerRole');
  };
  expect(await documentOf(body('tasks', 'reader'))).toEqual(await documentOf(body('jobs', 'worker')));
});

it('lets a layer edit what a call makes, and give it the name of what it replaces', async () => {
  const resources = await resourcesOf((t) => {
    t.trigger(queue(t), lambda(t), { name: 'reader', batchSize: 5 });
    t.resources.readerMapping.properties({ batchSize: 1, enabled: false });
    t.keepName('readerMapping', 'OldMapping');
  });
  expect(resources.OldMapping.Properties).toMatchObject({ BatchSize: 1, Enabled: false, FunctionName: {} });
});

it("names an outside role's policy from the role, whichever grantees run as it", async () => {
  const policiesFor = async (...names) => {
    const resources = await resourcesOf((t) => {
      t.parameters.roleArn.type = 'String';
      queue(t);
      for (const name of names) t.grant(lambda(t, name, { role: t.ref('roleArn') }), 'send', 'jobs');
    });
    return ofType(resources, 'IAM::Policy').map(({ id }) => id);
  };
  expect(await policiesFor('a')).toMatchInlineSnapshot(`
    [
      "OutsideRoleGrantsB02FF4C9",
    ]
  `);
  expect(await policiesFor('b', 'c')).toEqual(await policiesFor('a'));
});

it('keeps the policy of a SAM function that keeps its name', async () => {
  const named = (name) =>
    resourcesOf((t) => {
      t.transform = 'AWS::Serverless-2016-10-31';
      t.grant(t.resource(name, 'AWS::Serverless::Function'), 'send', queue(t));
      t.keepName(name, 'Worker');
    });
  expect(Object.keys(await named('worker'))).toMatchInlineSnapshot(`
    [
      "Worker",
      "Jobs",
      "WorkerGrantsBFABAE4F",
    ]
  `);
  expect(await named('reader')).toEqual(await named('worker'));
});
