import { expect, it } from 'vitest';
import { lines, nest, queue, setUp } from './support.js';

const leaf = (DelaySeconds) => ({ Resources: { Jobs: queue({ DelaySeconds }) } });
const holder = (child) => ({ Resources: { Inner: nest(child) } });

/** Of so many bytes, and a thousand fewer characters. */
function sized(bytes: number) {
  const document = { Description: 'é'.repeat(1000), ...leaf(1) };
  document.Description += 'x'.repeat(bytes - Buffer.byteLength(JSON.stringify(document)));
  return document;
}

it('sends 51,200 bytes inline, and uploads 51,201', async () => {
  const { aws, run } = await setUp();
  await run(sized(51_200), { nestingBucket: undefined });
  expect(aws.cloud.objects.size).toBe(0);
  expect((await run(sized(51_201))).outcome.ok).toBe(true);
  expect(aws.inputs('CreateChangeSet').map((input) => 'TemplateURL' in input)).toEqual([false, true]);
});

it.each([
  [sized(51_201), {}, /51201 bytes.*--nesting-bucket/s],
  [holder(leaf(1)), {}, /nested stacks.*--nesting-bucket/s],
  [holder(leaf(1)), { nestingBucket: 'missing' }, /'missing'.*does not exist/],
  [holder(leaf(1)), { nestingBucket: 's3://templates/x' }, /not a bucket's name/],
  [holder(sized(1_048_577)), { nestingBucket: 'templates' }, /'app\/Inner' is 1048577 bytes/],
])('says what an upload lacks, and makes nothing (%#)', async (document, more, message) => {
  const { aws, plan } = await setUp();
  await expect(plan(document, { nestingBucket: undefined, ...more })).rejects.toThrow(message);
  expect(aws.cloud.stacks).toEqual([]);
});

it('gives grandchildren of one name keys of their own, which change only with their content', async () => {
  const { aws, run } = await setUp();
  const tree = (right) => ({ Resources: { Left: nest(holder(leaf(1))), Right: nest(holder(leaf(right))) } });
  const more = { nestingPrefix: '/my files/' };
  await run(tree(2), more);
  const first = [...aws.cloud.objects.keys()];
  expect(first).toHaveLength(4);
  expect(first).toContainEqual(expect.stringMatching(/^templates\/my files\/app\/Left-Inner-[0-9a-f]{32}\.sfn\.json$/));
  await run(tree(3), more);
  const added = [...aws.cloud.objects.keys()].filter((key) => !first.includes(key));
  expect(added.map((key) => key.replace(/.*\/|-[0-9a-f]{32}.*/g, '')).sort()).toEqual(['Right', 'Right-Inner']);
});

it('finds a bucket in another region, and retries an upload', async () => {
  const { aws, run } = await setUp();
  aws.cloud.buckets.set('far', 'eu-west-1');
  aws.inject('PutObject', 'unavailable', 'drop');
  expect((await run(holder(leaf(1)), { nestingBucket: 'far' })).outcome.ok).toBe(true);
  expect(aws.inputs('CreateChangeSet')[0].TemplateBody).toContain('https://s3.eu-west-1.amazonaws.com/far/app/');
});

it('leaves a child whose URL is an expression alone, in updating and in destroying', async () => {
  const { aws, driver, run, plan } = await setUp();
  aws.cloud.objects.set('templates/own.json', JSON.stringify(leaf(1)));
  const TemplateURL = { 'Fn::Join': ['/', ['https://s3.us-east-1.amazonaws.com', 'templates', 'own.json']] };
  const document = { Resources: { Own: { Type: 'AWS::CloudFormation::Stack', Properties: { TemplateURL } } } };
  await run(document, { nestingBucket: undefined });
  expect((await driver.template('app')).document.Resources.Own.Properties).toEqual({ TemplateURL, Stack: leaf(1) });
  aws.cloud.objects.set('templates/own.json', JSON.stringify(leaf(2)));
  for (const next of [document, undefined]) expect(lines(await plan(next))).toContain('modify Own/Jobs DelaySeconds');
  expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
  expect([...aws.cloud.objects.keys()]).toEqual(['templates/own.json']);
});

it('sees a replacement in a child that another tool uploaded, with no change set to tell it', async () => {
  const { aws, run, plan } = await setUp({ moto: true });
  const named = (QueueName) => ({ Resources: { Jobs: queue({ QueueName }) } });
  aws.cloud.objects.set('templates/theirs.json', JSON.stringify(named('old')));
  const TemplateURL = 'https://s3.us-east-1.amazonaws.com/templates/theirs.json';
  const linked = { Resources: { Inner: { Type: 'AWS::CloudFormation::Stack', Properties: { TemplateURL } } } };
  await run(linked);
  expect(lines(await plan(holder(named('new'))))).toEqual(['modify Inner TemplateURL', 'replace Inner/Jobs QueueName']);
  expect(lines(await plan(leaf(1)))).toEqual(['add Jobs', 'remove Inner', 'remove Inner/Jobs']);
  expect(lines(await plan({ ...linked, Description: 'new' }))).toEqual([]);
});

it('reads a deployed YAML template', async () => {
  const { aws, driver, run } = await setUp();
  await run(leaf(1));
  aws.cloud.find('app').text =
    'Resources:\n  Jobs:\n    Type: AWS::SQS::Queue\n    Properties: { QueueName: !Ref Name }\nMappings: { yes: 1 }';
  const { document, files } = await driver.template('app');
  expect(document).toEqual({ Resources: { Jobs: queue({ QueueName: { Ref: 'Name' } }) }, Mappings: { true: 1 } });
  expect(Object.keys(files)).toEqual(['template.yaml']);
});

it('updates a stack whose deployed template cannot be read', async () => {
  const { aws, run } = await setUp();
  await run(leaf(1));
  aws.cloud.find('app').text = 'Resources: [';
  expect((await run(leaf(2))).outcome.ok).toBe(true);
});

it('validates each child without a bucket, and says which is wrong', async () => {
  const { driver, request } = await setUp();
  expect(await driver.validate(request(holder(holder({ Resources: {} })), { nestingBucket: undefined }))).toEqual([
    { message: expect.stringContaining('At least one Resources'), context: 'in nested stack Inner/Inner' },
  ]);
});

it('reads a round decimal in a deployed template as it would in a file', async () => {
  const { aws, driver, run } = await setUp();
  await run(leaf(1));
  aws.cloud.find('app').text =
    '{"Resources":{"Db":{"Type":"AWS::RDS::DBInstance","Properties":{"EngineVersion":8.0}}}}';
  expect((await driver.template('app')).document.Resources.Db.Properties.EngineVersion).toBe('8.0');
});
