import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileDynamic } from 'sparkleformation/testing';
import { describe, expect, it } from 'vitest';
import { project, sfn, templateFile } from '../../../test/helpers/project.js';

const pack = fileURLToPath(new URL('..', import.meta.url));
const make = (provider, which, config = {}) =>
  compileDynamic(which, 'main', config, { baseDirectory: pack, provider, config: false });

describe.for(['aws', 'azure', 'google'])('on %s', (provider) => {
  it.for(['object_store', 'queue', 'network'])('%s validates, and keeps its names', async (which) => {
    const stack = await make(provider, which, { tags: { team: 'shop' } });
    expect(stack.warnings).toEqual([]);
    expect((await stack.validate()).filter(({ severity }) => severity === 'error')).toEqual([]);
    const golden = readFileSync(new URL(`golden/${which}.${provider}.json`, import.meta.url), 'utf8');
    expect(stack.template).toEqual(JSON.parse(golden));
  });

  it('rehearses, with the same outputs', async () => {
    const body = "for (const kind of ['object_store', 'queue', 'network']) t.dynamic(kind, 'main');";
    const folder = project({
      '.sfn': JSON.stringify({ sparkle_pack: [pack], location: 'local' }),
      'sparkleformation/main.ts': templateFile(body, "{ provider: 'any' }"),
    });
    const created = await sfn(folder, ['create', 'demo', '-f', 'main', '--provider', provider, '--yes', '--defaults']);
    expect(created.status, created.stderr).toBe(0);
    const { outputs } = JSON.parse((await sfn(folder, ['describe', 'demo', '--json'])).stdout);
    const values = Object.fromEntries(Object.entries(outputs).map(([name, value]) => [name.toLowerCase(), value]));
    expect(values).toEqual({
      mainstoreid: expect.any(String),
      mainstoreurl: expect.stringMatching(/^https:\/\/.+\/$/),
      mainqueueid: expect.any(String),
      mainqueueaddress: expect.any(String),
      mainnetworkid: expect.any(String),
      mainnetworksubnetids: expect.stringMatching(/^[^,]+,[^,]+$/),
    });
  });

  it.for([
    ['queue', { lockSeconds: 5 }, 'lockSeconds is 10 to 300, not 5'],
    ['queue', { visibilityTimeout: 60 }, "no key 'visibilityTimeout'"],
    ['network', { cidr: '10.1.0.0/16' }, 'needs its subnets too'],
  ])('%s refuses %j', async ([which, config, message]) => {
    await expect(make(provider, which, config)).rejects.toThrow(message);
  });
});

it("gives a queue's settings in each cloud's units", async () => {
  const config = { lockSeconds: 90, retentionDays: 2 };
  (await make('aws', 'queue', config)).hasResource('AWS::SQS::Queue', {
    VisibilityTimeout: 90,
    MessageRetentionPeriod: 172_800,
  });
  (await make('azure', 'queue', config)).hasResource('Microsoft.ServiceBus/namespaces/queues', {
    lockDuration: 'PT90S',
    defaultMessageTimeToLive: 'P2D',
  });
  (await make('google', 'queue', config)).hasResource('pubsub.v1.subscription', {
    ackDeadlineSeconds: 90,
    messageRetentionDuration: '172800s',
  });
});

it('refuses requests to an S3 bucket without TLS', async () => {
  (await make('aws', 'object_store')).hasResource('AWS::S3::BucketPolicy', {
    PolicyDocument: { Statement: [{ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } }] },
  });
});

it("names a Google bucket after its project, as buckets' names are global", async () => {
  const { resources } = (await make('google', 'object_store')).template;
  expect(resources.mainStorageV1Bucket.name).toMatch(/^main-\{\{ env\["project_number"\] \}\}-[a-z]{10}$/);
});
