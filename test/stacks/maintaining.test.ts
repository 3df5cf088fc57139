// Renaming and adopting, through the library.
import { describe, expect, it } from 'vitest';
import { renderPlan, template, trace, validate } from '../../src/index.js';
import { project, templateFile } from '../helpers/project.js';
import { failure, lines, setUp, setUpAws } from './support.js';

const main = (body, provider = 'aws') => ({ file: template('main', { provider }, body) });
const pasted = ({ renames }) => renames.map(({ code }) => code);

describe('a renamed resource', () => {
  it('gets the line to paste, for each twin and for no other', async () => {
    const { stacks } = await setUp();
    const version = (files, policy, jobs, queueName, more = {}) =>
      main((t) => {
        t.resource(files, 'AWS::S3::Bucket', { versioningConfiguration: { status: 'Enabled' }, ...more });
        t.resource(policy, 'AWS::S3::BucketPolicy', { bucket: t.ref(files), policyDocument: {} });
        t.resource(jobs, 'AWS::SQS::Queue', { queueName });
      });
    await stacks.create('app', version('uploads', 'rules', 'jobs', 'a'));
    const plan = await stacks.plan(
      'app',
      version('files', 'filesPolicy', 'mail', 'b', { tags: [{ key: 'a', value: 'b' }] }),
    );
    expect(pasted(plan).sort()).toEqual(["t.keepName('Files', 'Uploads');", "t.keepName('FilesPolicy', 'Rules');"]);
    for (const format of ['text', 'markdown']) {
      expect(await renderPlan(plan, { format })).toContain("t.keepName('Files', 'Uploads'); // in the template 'main'");
    }
  });

  it.each([
    ['azure', 'Microsoft.Storage/storageAccounts', { apiVersion: '2023-01-01' }],
    ['google', 'storage.v1.bucket', {}],
  ])('gets it on %s too, and pasting it empties the plan', async (provider, type, config) => {
    const { stacks } = await setUp();
    const version = (name, kept?) => main((t) => t.keepName(t.resource(name, type, config), kept ?? name), provider);
    await stacks.create('app', version('uploads'));
    expect(pasted(await stacks.plan('app', version('files')))).toEqual(["t.keepName('files', 'uploads');"]);
    expect((await stacks.plan('app', version('files', 'uploads'))).empty).toBe(true);
  });

  it("keeps a nested stack's values, and takes new ones under either name", async () => {
    const { stacks } = await setUp();
    const child = template('child', (t) => {
      t.parameters.delay = { default: '1' };
      t.resource('jobs', 'AWS::SQS::Queue', { delaySeconds: t.ref('delay') });
    });
    const version = (name, kept = name) => main((t) => t.keepName(t.nest(child, name, { overwriteName: true }), kept));
    await stacks.create('app', { ...version('Old'), parameters: { Old__Delay: '5' } });
    expect(pasted(await stacks.plan('app', version('New')))).toEqual(["t.keepName('New', 'Old');"]);
    expect((await stacks.plan('app', version('New', 'Old'))).empty).toBe(true);
    for (const name of ['New__Delay', 'Old__Delay']) {
      const plan = await stacks.plan('app', { ...version('New', 'Old'), parameters: { [name]: '6' } });
      expect(lines(plan)).toEqual(['modify Old', 'modify Old/Jobs']);
    }
  });

  it('is traced and checked at the lines that wrote it', async () => {
    const body = `const net = t.resource('net', 'OS::Neutron::Net');
      t.keepName(net, 'old');
      net.properties.shard = true;`;
    const baseDirectory = project({ 'sparkleformation/main.ts': templateFile(body, "{ provider: 'heat' }") });
    const path = 'resources.old.properties.shard';
    for (const name of ['old', 'net']) {
      expect(await trace('main', { baseDirectory, path: `resources.${name}.properties` })).toMatchObject([
        { path, writes: [{ value: true, line: 5 }] },
      ]);
    }
    expect(await validate('main', { baseDirectory })).toContainEqual(expect.objectContaining({ path, line: 5 }));
  });
});

describe('an adopted resource', () => {
  const network = (adopts, cidrBlock = '10.0.0.0/16') =>
    main((t) => {
      const vpc = t.resource('vpc', 'AWS::EC2::VPC', { cidrBlock });
      vpc.deletionPolicy = 'Retain';
      if (adopts) t.adopt(vpc, 'vpc-123');
      t.outputs.id.value = t.ref(vpc);
    });

  it('is rehearsed with its identifier until it is replaced, with or without the line', async () => {
    const { stacks } = await setUp();
    const { plan, outputs } = await stacks.create('app', network(true));
    expect([plan.changes[0], outputs]).toMatchObject([
      { action: 'import', identifier: { VpcId: 'vpc-123' } },
      { Id: 'vpc-123' },
    ]);
    for (const format of ['text', 'markdown'])
      expect(await renderPlan(plan, { format })).toMatch(/< import +Vpc.*existing: vpc-123/s);
    for (const adopts of [true, false]) expect((await stacks.plan('app', network(adopts))).empty).toBe(true);
    expect((await stacks.update('app', network(true, '10.1.0.0/16'))).outputs.Id).toMatch(/^vpc-0/);
  });

  it('moves between local stacks only once it is released', async () => {
    const { stacks } = await setUp();
    const holding = (adopts) =>
      main((t) => {
        t.resource('files', 'AWS::S3::Bucket', { bucketName: 'files' }).deletionPolicy = 'Retain';
        if (adopts) t.adopt('files', 'files');
      });
    await stacks.create('one', holding(false));
    expect(await failure(stacks.plan('two', holding(true)))).toMatch(/the stack 'one' holds it.*maintaining.test.ts:/s);
    await stacks.update(
      'one',
      main((t) => t.resource('jobs', 'AWS::SQS::Queue')),
    );
    expect(lines((await stacks.create('two', holding(true))).plan)).toEqual(['import Files']);
  });

  it('is refused locally where CloudFormation could not import it', async () => {
    const { stacks } = await setUp();
    expect(
      await failure(
        stacks.plan(
          'app',
          main((t) => t.nest(network(true).file, 'net')),
        ),
      ),
    ).toMatch('does not exist yet');
  });

  it('is imported by a saved plan, and by a create that is run again after an interruption', async () => {
    const { aws, stacks, open, told } = await setUpAws();
    aws.cloud.existing.push({ type: 'AWS::EC2::VPC', identifier: { VpcId: 'vpc-123' } });
    const interrupted = () => {
      const stop = new AbortController();
      return open({
        signal: stop.signal,
        onEvent: ({ id, status }) => id !== 'Vpc' && status === 'IMPORT_COMPLETE' && stop.abort(),
      });
    };
    expect(lines(await stacks.plan('app', { ...network(true), planName: 'p' }))).toEqual(['import Vpc']);
    expect(await failure((await interrupted()).realize('app'))).toMatch(/is not finished.*run the same command again/s);
    expect((await stacks.realize('app')).outputs).toEqual({ Id: 'vpc-123' });
    await stacks.destroy('app');

    await failure((await interrupted()).create('app', { ...network(true), poll: false }));
    expect((await stacks.create('app', network(true))).outputs).toEqual({ Id: 'vpc-123' });
    expect(told.notices.join()).toMatch(/despite --no-poll.*partly created/);
    expect(await failure(stacks.create('app', network(true)))).toMatch('already exists');
  });

  it('needs no second run if it is interrupted once the update has started', async () => {
    const { aws, open } = await setUpAws();
    aws.cloud.existing.push({ type: 'AWS::EC2::VPC', identifier: { VpcId: 'vpc-123' } });
    const stop = new AbortController();
    aws.fault = (action) => {
      if (action === 'DescribeStackEvents' && aws.inputs('ExecuteChangeSet').length === 2) stop.abort();
    };
    const message = await failure((await open({ signal: stop.signal })).create('app', network(true)));
    expect(message).toMatch('its operation goes on');
    expect(message).not.toMatch('same command');
  });
});
