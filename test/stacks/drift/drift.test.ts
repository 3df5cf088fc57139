import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { renderPlan, template } from '../../../src/index.js';
import { sfn, templateFile } from '../../helpers/project.js';
import { failure, lines, setUp, setUpAws } from '../support.js';

const files = {
  'sparkleformation/data.ts': templateFile(`t.parameters.token = {};
    const mail = t.resource('mail', 'AWS::SQS::Queue', { queueName: 'mail' });
    mail.properties.delaySeconds = 5;
    mail.properties.tags = [{ key: 'zone', value: 'a' }];
    mail.properties.kmsMasterKeyId = t.ref('token');
    t.resource('reader', 'AWS::SNS::Topic', { displayName: t.ref(mail) });`),
  'sparkleformation/main.ts': templateFile(`t.parameters.token = { noEcho: true };
    t.resource('jobs', 'AWS::SQS::Queue', { delaySeconds: 1 });
    t.resource('hook', 'Custom::Hook');
    t.nest('data');`),
};

async function begin(settings = {}) {
  const made = await setUpAws(settings, files);
  const { cloud } = made.aws;
  cloud.stepsPerPoll = 1000;
  await made.stacks.create('app', { file: 'main', parameters: { Token: 'tulip-7741' } });
  const [jobs, mail] = [cloud.at('app').resources.get('Jobs'), cloud.at('app/Data').resources.get('Mail')];
  // Another run, which has never seen the secret.
  return { ...made, stacks: await made.open(), cloud, jobs, mail };
}

describe('drift', () => {
  it('is found in children, with the line that wrote each value and without secrets', async () => {
    const { stacks, jobs, mail } = await begin();
    expect(await stacks.drift('app')).toMatchObject({ drifted: false, unchecked: [{ stack: '', id: 'Hook' }] });
    jobs.isDeleted = true;
    mail.actual = { DelaySeconds: 9, KmsMasterKeyId: 'daisy-1234', Tags: undefined };
    const drift = await stacks.drift('app', { file: 'main' });
    const file = 'sparkleformation/data.ts';
    expect(drift.resources).toMatchObject([
      { id: 'Jobs', status: 'deleted', file: 'sparkleformation/main.ts', line: 4 },
      { stack: 'Data', id: 'Mail', status: 'modified', file, line: 4 },
    ]);
    expect(drift.resources[1].differences).toEqual([
      { path: 'Properties.DelaySeconds', expected: '5', actual: '9', file, line: 5 },
      { path: 'Properties.KmsMasterKeyId', expected: '****', actual: '****', file, line: 7 },
      { path: 'Properties.Tags', expected: [{ Key: 'zone', Value: 'a' }], file, line: 6 },
    ]);
    expect(JSON.stringify([drift, await stacks.drift('app')])).not.toMatch(/tulip|daisy/);
  });

  it('marks a line that was edited since the deployment', async () => {
    const { open, jobs, folder } = await begin();
    jobs.actual = { DelaySeconds: 9 };
    writeFileSync(join(folder, 'sparkleformation/next.ts'), files['sparkleformation/main.ts'].replace(': 1 ', ': 2 '));
    const { resources } = await (await open()).drift('app', { file: 'next' });
    expect(resources[0].differences).toMatchObject([{ expected: '1', edited: true }]);
  });

  it('counts an old result, and a child that is refused, as not checked', async () => {
    const { stacks, jobs, cloud } = await begin();
    await stacks.drift('app');
    jobs.isUnreadable = true;
    cloud.at('app/Data').status = 'UPDATE_IN_PROGRESS';
    const { unchecked } = await stacks.drift('app');
    expect(unchecked.map(({ id }) => id)).toEqual(['Jobs', 'Hook', 'Mail', 'Reader']);
    expect(unchecked[0].reason).toContain('Failed to detect drift on resources [Jobs]');
  });

  it('is looked for in every stack, past one that is absent or busy', async () => {
    const { stacks, jobs, cloud, told } = await begin({ stacks: { busy: {}, app: {}, later: {} } });
    await stacks.create('busy', { file: 'data', parameters: { Token: 'x' } });
    cloud.find('busy').status = 'UPDATE_IN_PROGRESS';
    jobs.isDeleted = true;
    const report = await stacks.driftAll();
    expect(report).toMatchObject({ ok: false, drifted: true, absent: [{ name: 'later' }], failed: [{ name: 'busy' }] });
    expect(told.warnings.join()).toContain("no lines are shown for the stack 'app'");
    expect(await failure(stacks.drift('app', { file: 'missing' }))).toContain('missing');
  });

  it('is never said to be absent in the local location', async () => {
    const { stacks } = await setUp({}, files);
    await stacks.create('app', { file: 'main', parameters: { Token: 'tulip-7741' } });
    const [{ unchecked }] = (await stacks.driftAll()).stacks;
    expect(unchecked.map(({ stack, id }) => `${stack}/${id}`)).toEqual(['/Jobs', '/Hook', 'Data/Mail', 'Data/Reader']);
  });
});

describe('reverting drift', () => {
  const revert = { revertDrift: true };

  it('shows and puts back each value, although no template changes', async () => {
    const { stacks, mail } = await begin();
    expect((await stacks.plan('app', revert)).empty).toBe(true);
    mail.actual = { DelaySeconds: 9, KmsMasterKeyId: 'daisy-1234', Tags: undefined };
    expect((await stacks.plan('app')).empty).toBe(true);
    const { plan } = await stacks.update('app', revert);
    expect(lines(plan)).toEqual(['modify Data', 'modify Data/Mail']);
    expect(await renderPlan(plan)).toMatch(/DelaySeconds {2}9 → 5 {2}\(reverts drift\).*Tags {2}\(none\) → /s);
    expect(JSON.stringify(plan)).not.toMatch(/tulip|daisy/);
    expect((await stacks.drift('app')).drifted).toBe(false);
  });

  it('shows a deleted resource, and what follows from its new ID', async () => {
    const { stacks, mail } = await begin();
    mail.isDeleted = true;
    expect(lines(await stacks.plan('app', revert))).toEqual(['modify Data', 'add Data/Mail', 'replace Data/Reader']);
  });

  it('shows the access that it gives back and takes away', async () => {
    const { stacks, aws } = await setUpAws();
    const allowing = (Action) => ({ Statement: [{ Effect: 'Allow', Action, Resource: '*' }] });
    const file = template('main', (t) => {
      t.resource('work', 'AWS::IAM::Role', {
        policies: [{ policyName: 'a', policyDocument: allowing('s3:GetObject') }],
      });
    });
    await stacks.create('app', { file });
    const role = aws.cloud.at('app').resources.get('Work');
    role.actual = { Policies: [{ PolicyName: 'a', PolicyDocument: allowing('sqs:*') }] };
    expect((await stacks.plan('app', revert)).access).toMatchObject([
      { action: 'grant', summary: expect.stringContaining('s3:GetObject') },
      { action: 'revoke', summary: expect.stringContaining('sqs:*') },
    ]);
  });

  it('shows the drift of a child that no change set covers', async () => {
    const { stacks, mail, jobs } = await begin();
    jobs.actual = mail.actual = { DelaySeconds: 9 };
    const plan = await stacks.plan('app', { ...revert, nestedChangeSets: false });
    expect(lines(plan)).toEqual(expect.arrayContaining(['modify Jobs', 'modify Data/Mail']));
    expect(plan.notes.join()).toContain('no change set covers Data');
  });
});

it('runs from the command line', async () => {
  const { folder, jobs, cloud } = await begin({ stacks: { app: { file: 'main' } } });
  jobs.actual = { DelaySeconds: 9 };
  const found = await sfn(folder, ['drift', '--all', '--exit-code']);
  expect(found.status).toBe(3);
  expect(found.stdout).toMatch(
    /DelaySeconds {2}expected 1, actual 9 {2}sparkleformation\/main\.ts:4.*not checked.*Hook/s,
  );

  cloud.find('app').status = 'DELETE_FAILED';
  const unasked = await sfn(folder, ['recover', 'app', '--retain', 'Jobs']);
  expect(unasked).toMatchObject({ status: 1, stderr: expect.stringMatching(/outside the stack: Jobs.*add --yes/s) });
  expect(cloud.find('app').status).toBe('DELETE_FAILED');
});
