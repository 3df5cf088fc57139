import { randomBytes } from 'node:crypto';
import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { templateFile } from '../../helpers/project.js';
import { Refusal } from '../../providers/aws/driver/server/index.js';
import { openUploads } from '../../providers/aws/driver/server/multipart.js';
import { failure, lines, setUp, setUpAws } from '../support.js';

const FILES = {
  'sparkleformation/api.ts': templateFile("t.resource('api', 'AWS::Lambda::Function', { code: t.asset('../src') });"),
  'sparkleformation/data.ts': templateFile("t.outputs.uri.value = t.asset('../data.bin').uri;"),
  'src/index.js': 'one',
};
const LARGE = randomBytes(17 * 1024 * 1024);
const withLarge = () => setUpAws({}, { ...FILES, 'data.bin': LARGE });
const stored = ({ cloud }) => [...cloud.objects.values()];

it('sees changed code in the local location, and not code that was only saved again', async () => {
  const { stacks, folder } = await setUp({}, FILES);
  await stacks.create('app', { file: 'api' });
  writeFileSync(join(folder, 'src/index.js'), 'one');
  expect((await stacks.plan('app', { file: 'api' })).empty).toBe(true);
  writeFileSync(join(folder, 'src/index.js'), 'two');
  const { changes } = await stacks.plan('app', { file: 'api', planName: 'two' });
  expect(changes).toMatchObject([{ id: 'Api', action: 'modify', properties: ['Code'] }]);
  expect((await stacks.realize('app')).outcome).toBe('updated');
  expect((await stacks.plan('app', { file: 'api' })).empty).toBe(true);
});

it('uploads below the prefix before it plans, once for stacks that share the code, and not for diff', async () => {
  const listed = { one: { file: 'api' }, two: { file: 'api' } };
  const { aws, stacks, folder } = await setUpAws({ nesting_prefix: '/team a/', stacks: listed }, FILES);
  expect((await stacks.deploy()).ok).toBe(true);
  const [{ Key }, ...others] = aws.inputs('PutObject');
  expect([Key, others]).toEqual([expect.stringMatching(/^team a\/assets\/\w+\.zip$/), []]);
  const actions = aws.calls.map(({ action }) => action);
  expect(actions.indexOf('PutObject')).toBeLessThan(actions.indexOf('CreateChangeSet'));
  const { Resources } = JSON.parse(aws.inputs('CreateChangeSet')[0].TemplateBody);
  expect(Resources.Api.Properties.Code).toEqual({ S3Bucket: 'templates', S3Key: Key });
  expect(await stacks.diff('one', { file: 'api' })).toEqual([]);
  writeFileSync(join(folder, 'src/index.js'), 'two');
  expect(await stacks.diff('one', { file: 'api' })).toHaveLength(1);
  expect(aws.inputs('PutObject')).toHaveLength(1);
});

it('realizes the code that was planned, and refuses if the bucket has lost it', async () => {
  const { aws, stacks, open, folder } = await setUpAws({}, FILES);
  for (const name of ['one', 'two']) await stacks.plan(name, { file: 'api', planName: 'saved' });
  rmSync(join(folder, 'src'), { recursive: true });
  expect((await (await open()).realize('one')).outcome).toBe('created');
  aws.cloud.objects.clear();
  expect(await failure((await open()).realize('two'))).toMatch(/s3:\/\/templates\/assets\/.*no longer in the bucket/);
  expect(aws.inputs('ExecuteChangeSet')).toHaveLength(1);
});

it("offers bootstrap where there is no bucket, and then uses that stack's for children too", async () => {
  const files = {
    ...FILES,
    'sparkleformation/parent.ts': templateFile("t.nest('plain');"),
    'sparkleformation/plain.yaml': 'Resources: { Q: { Type: AWS::SQS::Queue } }',
  };
  const { aws, stacks } = await setUpAws({}, files);
  const bare = await setUp(
    { location: 'bare', locations: { bare: { region: 'us-east-1', endpoint: aws.endpoint } } },
    files,
  );
  for (const file of ['api', 'parent']) {
    expect(await failure(bare.stacks.create('app', { file }))).toContain('sfn bootstrap --location bare');
    expect(await failure(bare.stacks.package(file))).toContain('sfn bootstrap --location bare');
  }
  const bucket = (await bare.stacks.bootstrap()).outputs.BucketName;
  aws.cloud.buckets.set(bucket, 'us-east-1');
  expect(lines((await bare.stacks.create('app', { file: 'parent' })).plan)).toContain('add Plain/Q');
  await stacks.create('named', { file: 'api' });
  expect(aws.inputs('PutObject').map(({ Bucket }) => Bucket)).toEqual([bucket, 'templates']);
});

it('bootstraps a private, encrypted bucket, whatever is applied to other stacks', async () => {
  const { stacks } = await setUp({ apply_stack: ['absent'], file: 'absent', parameters: { Stage: 'x' } });
  expect(await stacks.bootstrap()).toMatchObject({ name: 'sfn-bootstrap', outcome: 'created' });
  const { template } = await stacks.export('sfn-bootstrap');
  const { BucketEncryption, PublicAccessBlockConfiguration } = template.Resources.Bucket.Properties;
  expect(JSON.stringify(BucketEncryption)).toContain('AES256');
  expect(Object.values(PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  expect(await failure(stacks.bootstrap({ location: 'azure' }))).toContain("'azure' cannot upload files");
});

it('stops code that is too large before any call for the bucket', async () => {
  const { aws, stacks, folder } = await setUpAws({}, FILES);
  truncateSync(join(folder, 'src/index.js'), 250 * 1024 * 1024 + 1);
  expect(await failure(stacks.create('app', { file: 'api' }))).toContain('Lambda takes at most 250 MB');
  expect(aws.calls.filter(({ input }) => input.Bucket)).toEqual([]);
});

it('retries one part, survives a lost last reply, and reports progress', async () => {
  const { aws, open } = await withLarge();
  aws.cloud.bucketSettings.set('templates', { demands: { ServerSideEncryption: 'aws:kms' } });
  aws.inject('UploadPart', 'drop');
  aws.inject('CompleteMultipartUpload', 'lose-reply');
  const sent = [];
  await (await open({ onUpload: ({ phase, bytes }) => phase === 'uploading' && sent.push(bytes) })).package('data');
  expect(LARGE.equals(stored(aws)[0])).toBe(true);
  expect([aws.inputs('UploadPart').length, sent.length, sent[0], sent.at(-1)]).toEqual([4, 4, 0, LARGE.length]);
});

it('leaves no parts behind after a refusal or an interruption', async () => {
  const { aws, stacks, open } = await withLarge();
  aws.inject('UploadPart', undefined, new Refusal('AccessDenied', 'Access Denied', 403));
  expect(await failure(stacks.package('data'))).toContain("could not upload a file to the bucket 'templates'");
  const stop = new AbortController();
  const onUpload = ({ phase, bytes }) => phase === 'uploading' && bytes > 0 && stop.abort();
  expect(await failure((await open({ signal: stop.signal, onUpload })).package('data'))).toContain('cancelled');
  expect([aws.inputs('CreateMultipartUpload').length, openUploads(aws.cloud).size, stored(aws)]).toEqual([2, 0, []]);
});
