import { SSM } from '@aws-sdk/client-ssm';
import { describe, expect, it } from 'vitest';
import { Session } from '../../../../src/providers/aws/driver/client/session.js';
import { sfn, templateFile } from '../../../helpers/project.js';
import { DENIALS, startProxy } from '../../../stacks/spoiling/proxy.js';
import { failure, setUpAws } from '../../../stacks/support.js';
import { deploy } from '../../driver-contract.js';
import { Refusal } from './server/index.js';
import { driverAt, lines, nest, queue, setUp } from './support.js';

const one = (Properties = {}, more = {}) => ({ Resources: { Jobs: queue(Properties) }, ...more });
const denied = new Refusal('AccessDenied', 'Not authorized', 403);
const files = { 'sparkleformation/app.ts': templateFile("t.resource('jobs', 'AWS::SQS::Queue');") };

async function behindProxy(call: string, spoil, { lasts = true, settings = {} } = {}) {
  const made = await setUp();
  const proxy = await startProxy(made.aws.endpoint, DENIALS.aws);
  proxy.spoiling = { call, spoil, lasts, after: 0 };
  return { ...made, proxy, driver: await driverAt(proxy.endpoint, settings) };
}

describe('a reply that is not AWS’s', () => {
  it.each([
    ['a sign-in page', "HTTP 200 with a web page titled 'Sign in'"],
    ['an empty body', 'HTTP 200 with an empty body'],
    ['a body that is cut short', 'XML that is cut short'],
    ["another service's JSON", "JSON that has 'status', 'version'"],
    ["another service's XML", 'the XML <ListQueuesResponse>'],
    ['a redirect to a sign-in page', 'HTTP 302 with a redirect to /sign-in\n'],
  ])('is retried, and then named: %s', async (spoil, named) => {
    const { driver, proxy } = await behindProxy('ListStacks', spoil);
    const message = await failure(driver.list());
    expect(message).toContain(`could not list the stacks: ${proxy.endpoint} did not answer as CloudFormation does`);
    expect([message, proxy.calls.length]).toEqual([expect.stringContaining(named), 4]);
  });

  it.each(['a sign-in page', 'an empty body', "another service's JSON", 'an empty JSON object', "a proxy's 404"])(
    'is refused by any client that the session makes: %s',
    async (spoil) => {
      const { proxy } = await behindProxy('POST /', spoil);
      const settings = { region: 'us-east-1', endpoint: proxy.endpoint };
      const ssm = await Session.open({ location: 'test', settings, notify() {} }).client(SSM);
      expect(await failure(ssm.getParameters({ Names: ['a'] }))).toContain('did not answer as SSM does');
    },
  );

  it('is refused when a role is assumed', async () => {
    const settings = { roleArn: 'arn:aws:iam::123456789012:role/deploy' };
    const { driver } = await behindProxy('AssumeRole', 'a sign-in page', { settings });
    expect(await failure(driver.list())).toContain('did not answer as STS does');
  });

  it.each(['CreateStack', 'UpdateStack'])('to %s leads to a retry with the same token', async (action) => {
    const options = { lasts: false, settings: { method: 'direct' } };
    const { aws, driver, request } = await behindProxy(action, 'a body that is cut short', options);
    for (const DelaySeconds of [1, 2])
      expect((await deploy(driver, request(one({ DelaySeconds })))).outcome.ok).toBe(true);
    const [first, second, ...others] = aws.inputs(action).map((input) => input.ClientRequestToken);
    expect([second, others, aws.cloud.stacks.length]).toEqual([first, [], 1]);
  });
});

describe('a check that could not run', () => {
  it('stops a saved plan whose account cannot be compared', async () => {
    const { aws, stacks, open } = await setUpAws({}, files);
    await stacks.plan('app', { file: 'app', planName: 'first' });
    aws.inject('GetCallerIdentity', denied);
    expect(await failure((await open()).realize('app'))).toContain(
      'made for the account 123456789012, but the cloud did not say',
    );
    expect(aws.inputs('ExecuteChangeSet')).toEqual([]);
  });

  it("stops an upload if a page came back in place of the bucket's expected owner", async () => {
    const { aws, driver, request } = await behindProxy('GetCallerIdentity', 'a sign-in page');
    expect(await failure(driver.plan(request({ Resources: { Child: nest(one()) } })))).toContain("set 'bucket_owner'");
    expect(aws.inputs('PutObject')).toEqual([]);
  });

  it('does not fail destroy --all for a stack that is known to be absent', async () => {
    const { aws, stacks, told } = await setUpAws({ stacks: { app: {} } }, files);
    aws.fault = (action) => (action === 'ListStacks' ? denied : undefined);
    expect(await stacks.destroyAll()).toMatchObject({ ok: true, stacks: [{ outcome: 'absent' }] });
    expect(told.warnings).toEqual([expect.stringContaining('Not authorized')]);
  });

  it('is a warning if it leaves the order of a set in doubt', async () => {
    const { aws, stacks, told } = await setUpAws({ stacks: { app: {}, other: { file: 'app' } } }, files);
    await stacks.deploy();
    aws.inject('GetTemplate', denied);
    await stacks.destroyAll({ concurrency: 1 });
    expect(told.warnings).toEqual([expect.stringMatching(/imports of 'app'.*Not authorized/)]);
  });

  it('makes drift exit with 1', async () => {
    const { aws, stacks, folder } = await setUpAws({}, files);
    await stacks.create('app', { file: 'app' });
    aws.cloud.at('app').resources.get('Jobs').isUnreadable = true;
    expect(await stacks.driftAll()).toMatchObject({ ok: false, stacks: [{ unchecked: [{ failed: true }] }] });
    const { status, stdout, stderr } = await sfn(folder, ['drift', 'app', '--exit-code']);
    expect([status, stdout.split('\n')[0]]).toEqual([1, 'app in cloud: the check failed, 1 resource not checked']);
    expect(stderr).toContain('Failed to detect drift on resources [Jobs]');
  });

  it('keeps destroy --all from starting on a set that may hold a protected stack', async () => {
    const listed = { base: { file: 'app', termination_protection: true }, app: { depends_on: ['base'] } };
    const { aws, stacks } = await setUpAws({ stacks: listed }, files);
    await stacks.deploy();
    aws.fault = (action, { StackName }) => (action === 'DescribeStacks' && StackName === 'base' ? denied : undefined);
    expect(await stacks.destroyAll()).toMatchObject({ ok: false });
    expect(aws.inputs('DeleteStack')).toEqual([]);
  });

  it('stops an update whose deployed template was not read', async () => {
    const { aws, stacks } = await setUpAws({}, files);
    await stacks.create('app', { file: 'app' });
    aws.inject('GetTemplate', denied);
    expect(await failure(stacks.plan('app', { file: 'app' }))).toContain('Not authorized');
  });

  it('masks outputs that may be made from a secret', async () => {
    const body = `t.parameters.token = { noEcho: true }; t.resource('jobs', 'AWS::SQS::Queue');
      t.outputs.url.value = t.str\`u:\${t.ref('token')}@h\`;`;
    const { aws, stacks, open } = await setUpAws({}, { 'sparkleformation/app.ts': templateFile(body) });
    await stacks.create('app', { file: 'app', parameters: { Token: 'tulip-7741' } });
    aws.inject('GetTemplate', denied);
    expect((await (await open()).describe('app')).outputs).toEqual({ Url: '****' });
  });

  it('masks what a child with a URL of its own makes from a secret, as soon as it is deployed', async () => {
    const { aws, stacks } = await setUpAws(
      {},
      {
        'sparkleformation/app.yaml': `Resources:
  Own: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: 'https://s3.us-east-1.amazonaws.com/templates/own.json' } }
Outputs: { Url: { Value: !GetAtt Own.Outputs.Url }, Plain: { Value: plain } }`,
      },
    );
    const Parameters = { Token: { Type: 'String', NoEcho: true, Default: 'tulip-7741' } };
    const Outputs = { Url: { Value: { 'Fn::Sub': 'u:${Token}@h' } } };
    aws.cloud.objects.set('templates/own.json', JSON.stringify(one({}, { Parameters, Outputs })));
    expect((await stacks.create('app', { file: 'app' })).outputs).toEqual({ Url: 'u:****@h', Plain: 'plain' });
  });

  it("masks outputs where only a child has a secret, also in another stack's plan", async () => {
    const child = `t.parameters.token = { noEcho: true, default: 'tulip-7741' }; t.resource('jobs', 'AWS::SQS::Queue');
      t.outputs.url.value = t.str\`u:\${t.ref('token')}@h\`;`;
    const { aws, stacks, open, told } = await setUpAws(
      {},
      {
        'sparkleformation/child.ts': templateFile(child),
        'sparkleformation/app.ts': templateFile("t.outputs.url.value = t.stackOutput(t.nest('child'), 'url');"),
        'sparkleformation/taker.ts': templateFile("t.parameters.url = {}; t.resource('jobs', 'AWS::SQS::Queue');"),
      },
    );
    await stacks.create('app', { file: 'app' });
    aws.fault = (action) => (action === 'GetTemplate' ? denied : undefined);
    expect(await (await open()).describe('app')).toMatchObject({
      outputs: { Url: '****' },
      nestedOutputs: { Child: { Url: '****' } },
    });
    expect(told.warnings.at(-1)).toMatch(/outputs of 'app' are masked.*Not authorized/);
    const plan = await (await open()).plan('web', { file: 'taker', applyStack: ['app'] });
    expect(plan.parameters).toMatchObject([{ name: 'Url', after: '****' }]);
  });
});

describe('a plan', () => {
  it("notes CloudFormation's warning of a missing export, also in a child where all is added", async () => {
    const { plan } = await setUp();
    const importer = one({ QueueName: { 'Fn::ImportValue': 'shared' } });
    expect((await plan({ Resources: { Child: nest(importer) } })).notes).toContainEqual(
      expect.stringMatching(/^CloudFormation warns, of Child: .*\[Jobs\] because: No export named shared$/),
    );
  });

  it('says that an edit of the Metadata alone is not deployed', async () => {
    const { run, plan } = await setUp();
    await run(one({}, { Metadata: { owner: 'é' } }));
    expect(await plan(one({}, { Metadata: { owner: 'é' } }))).toMatchObject({ empty: true, notes: [] });
    expect(await plan(one({}, { Metadata: { owner: 'ops' } }))).toMatchObject({
      empty: true,
      notes: [expect.stringContaining('Metadata differs')],
    });
  });

  it('keeps the reader of a changed attribute, which the reply with values leaves out', async () => {
    const { run, plan } = await setUp();
    const pair = (Label) => ({
      Resources: { A: queue({ Label }), B: queue({ Label: { 'Fn::GetAtt': ['A', 'Label'] } }) },
    });
    await run(pair('one'));
    expect(lines(await plan(pair('two')))).toEqual(['modify A Label', 'modify B Label']);
  });

  it('takes a template of 1,000,000 bytes, and no more', async () => {
    const { plan } = await setUp();
    const sized = (bytes) =>
      one({}, { Metadata: 'x'.repeat(bytes - JSON.stringify(one({}, { Metadata: '' })).length) });
    expect((await plan(sized(1_000_000))).empty).toBe(false);
    expect(await failure(plan(sized(1_000_001)))).toContain('is 1000001 bytes');
  });
});
