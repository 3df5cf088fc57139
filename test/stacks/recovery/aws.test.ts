// Each stuck status, reached through the loopback CloudFormation, which refuses a call that the real one would.
import { describe, expect, it } from 'vitest';
import { renderPlan, template } from '../../../src/index.js';
import { failure, lines, setUpAws } from '../support.js';

const queue = (DelaySeconds) => ({ Type: 'AWS::SQS::Queue', Properties: { DelaySeconds } });
const bucket = (more = {}) => ({ Type: 'AWS::S3::Bucket', ...more });
const fails = { Type: 'Custom::Fail', Properties: { Reason: 'The quota is used up' } };
const stuck = { Type: 'Custom::Stuck', Properties: { Reason: 'It is not empty' } };

/** A value with no `Type` is a nested stack's resources. */
const stackOf = (resources, name = 'main') =>
  template(name, { casing: false }, (t) => {
    for (const [id, resource] of Object.entries(resources)) {
      if (resource.Type) t.Resources[id] = resource;
      else t.nest(stackOf(resource, id), id, { overwriteName: true });
    }
  });
const main = (resources, more = {}) => ({ file: stackOf(resources), ...more });

async function begin(settings = {}) {
  const made = await setUpAws(settings);
  made.aws.cloud.stepsPerPoll = 1000;
  made.aws.cloud.pageSize = 20;
  return { ...made, cloud: made.aws.cloud, status: () => made.aws.cloud.lookUp('app')?.status };
}

describe('a rollback that failed', () => {
  async function stuckInRollback() {
    const made = await begin();
    const version = (delay, more = {}) =>
      main({ Jobs: queue(delay), Data: { Inner: { Mail: queue(delay) } }, ...more });
    await made.stacks.create('app', version(1));
    made.cloud.rollbackFailures.set('Data/Inner/Mail', 'The queue is locked');
    const message = await failure(made.stacks.update('app', version(2, { Bad: fails })));
    expect(made.status()).toBe('UPDATE_ROLLBACK_FAILED');
    return { ...made, message, version };
  }

  it('is named in every hint, which never offers destroy', async () => {
    const { stacks, message, version } = await stuckInRollback();
    const attempts = [
      () => stacks.update('app', version(3)),
      () => stacks.plan('app', version(3)),
      () => stacks.create('app', version(3)),
      () => stacks.events('app', { poll: true }),
      () => stacks.create('other', main({ Jobs: queue(1) }, { applyStack: ['app'] })),
    ];
    for (const text of [message, ...(await Promise.all(attempts.map((attempt) => failure(attempt()))))]) {
      expect(text).toContain('sfn recover app --location cloud');
      expect(text).not.toContain('destroy');
    }
  });

  it('continues once the cause is fixed', async () => {
    const { stacks, cloud, status } = await stuckInRollback();
    const { plan } = await stacks.recover('app', { planOnly: true });
    expect(await renderPlan(plan)).toMatch(
      /UPDATE_ROLLBACK_FAILED.*Data\/Inner\/Mail .*locked.*continue the rollback/s,
    );
    expect(plan.notes.join()).toContain('--skip Data/Inner/Mail');
    expect(await failure(stacks.recover('app'))).toMatch(/not recovered \(UPDATE_ROLLBACK_FAILED\).*locked/);
    cloud.rollbackFailures.clear();
    expect(await stacks.recover('app')).toMatchObject({ outcome: 'recovered' });
    expect(status()).toBe('UPDATE_ROLLBACK_COMPLETE');
  });

  it.each(['Data/Inner/Mail', 'Mail'])('skips the nested resource %s', async (name) => {
    const { stacks, aws, cloud, status } = await stuckInRollback();
    const { plan } = await stacks.recover('app', { skip: [name] });
    expect(plan.recovery.skipped).toEqual(['Data/Inner/Mail']);
    expect(aws.inputs('ContinueUpdateRollback')[0].ResourcesToSkip).toEqual([
      `${cloud.at('app/Data/Inner').name}.Mail`,
    ]);
    expect(status()).toBe('UPDATE_ROLLBACK_COMPLETE');
  });

  it('refuses what CloudFormation would, before it asks', async () => {
    const { stacks, aws, cloud } = await stuckInRollback();
    const message = await failure(stacks.recover('app', { skip: ['Jobs,Data', 'Data/Inner/Mial'] }));
    expect(message).toMatch(/'Jobs': it is UPDATE_COMPLETE.*'Data': it is a nested stack.*did you mean/s);
    expect(await failure(stacks.recover('app', { retain: ['Jobs'] }))).toContain('--retain cannot be used');
    expect(await failure(stacks.recover(cloud.at('app/Data').name))).toContain('run sfn recover app');
    expect(aws.inputs('ContinueUpdateRollback')).toEqual([]);
  });
});

describe('an operation that was not rolled back', () => {
  it('is rolled back, once protect_data has been told of the data that goes', async () => {
    const { stacks, status, cloud } = await begin({ protect_data: true });
    await stacks.create('app', main({ Old: bucket(), Jobs: queue(1) }));
    const added = {
      New: bucket(),
      Kept: bucket({ DeletionPolicy: 'Retain' }),
      Young: bucket({ DeletionPolicy: 'RetainExceptOnCreate' }),
    };
    await failure(
      stacks.update('app', main({ Old: bucket(), Jobs: queue(2), ...added, Bad: fails }, { rollback: false })),
    );
    expect(await failure(stacks.recover('app'))).toContain('--allow-data-loss New --allow-data-loss Young');
    expect(status()).toBe('UPDATE_FAILED');
    const { plan } = await stacks.recover('app', { allowDataLoss: ['New', 'Young'] });
    expect(lines(plan)).toEqual(['modify Jobs', 'remove New', 'remove Kept', 'remove Young', 'remove Bad']);
    expect(plan.retained).toEqual(['Kept']);
    expect(cloud.find('app').resources.get('Jobs').properties).toEqual({ DelaySeconds: 1 });
  });

  it.each([0, 1])('deletes a stack that was never stable, after %i more attempts', async (attempts) => {
    const { stacks, status } = await begin();
    const version = main({ Files: bucket(), Bad: fails }, { rollback: false });
    await failure(stacks.create('app', version));
    if (attempts) await failure(stacks.update('app', version));
    expect(await stacks.recover('app')).toMatchObject({ outcome: 'destroyed', plan: { dataAtRisk: ['Files'] } });
    expect(status()).toBeUndefined();
  });
});

describe('a running operation', () => {
  async function updating() {
    const made = await begin();
    await made.stacks.create('app', main({ Jobs: queue(1) }));
    made.cloud.stepsPerPoll = 0;
    await made.stacks.update('app', main({ Jobs: queue(2), Files: bucket(), Mail: queue(1) }, { poll: false }));
    made.cloud.tick(4);
    return made;
  }

  it('is cancelled if it is an update', async () => {
    const { stacks, aws, cloud, status } = await updating();
    aws.fault = (action) => {
      if (action === 'CancelUpdateStack') cloud.stepsPerPoll = 3;
    };
    expect(await stacks.recover('app')).toMatchObject({ outcome: 'recovered', plan: { dataAtRisk: ['Files'] } });
    expect([status(), ...cloud.find('app').resources.keys()]).toEqual(['UPDATE_ROLLBACK_COMPLETE', 'Jobs']);
  });

  it('puts the new copy of a replaced resource at risk', async () => {
    const { stacks, cloud } = await begin();
    const named = (BucketName) => ({ Files: bucket({ Properties: { BucketName } }) });
    await stacks.create('app', main(named('one')));
    cloud.stepsPerPoll = 0;
    await stacks.update('app', main(named('two'), { poll: false }));
    cloud.tick(2);
    const { plan } = await stacks.recover('app', { planOnly: true });
    expect([lines(plan), plan.dataAtRisk]).toEqual([['replace Files'], ['Files']]);
  });

  it('is left alone if it ends while the question is asked', async () => {
    const { open, aws, cloud } = await updating();
    const stacks = await open({ confirm: () => !cloud.tick(1000) });
    expect(await failure(stacks.recover('app'))).toContain('is now UPDATE_COMPLETE');
    expect(aws.inputs('CancelUpdateStack')).toEqual([]);
  });
});

describe('a deletion that failed', () => {
  it('keeps what is named, at any depth, and deletes the rest', async () => {
    const { stacks, cloud, status } = await begin({ protect_data: true });
    await stacks.create('app', main({ Logs: bucket(), Files: bucket(), Data: { Inner: { Old: stuck } } }));
    expect(await failure(stacks.destroy('app', { protectData: false }))).toContain('sfn recover app');
    const first = await stacks.recover('app', { planOnly: true });
    expect(first.plan.notes.join()).toContain('--retain Data/Inner/Old');
    const retain = ['Data/Inner/Old', 'Files'];
    expect(await failure(stacks.recover('app', { retain }))).toMatch(/lost in Logs\b/);
    const { plan } = await stacks.recover('app', { retain, allowDataLoss: ['Logs'] });
    expect(plan.retained).toEqual(retain);
    expect([status(), ...cloud.lost.sort()]).toEqual([undefined, 'Data', 'Data/Inner', 'Logs']);
  });

  it('can retain nothing until the stack is DELETE_FAILED', async () => {
    const { stacks, status } = await begin();
    await failure(stacks.create('app', main({ Old: stuck, Bad: fails })));
    expect(await failure(stacks.recover('app', { retain: ['Old'] }))).toContain('is ROLLBACK_FAILED');
    expect(await failure(stacks.recover('app'))).toContain('DELETE_FAILED');
    await stacks.recover('app', { retain: ['Old'] });
    expect(status()).toBeUndefined();
  });
});

describe('the other statuses', () => {
  it('clears a creation that was rolled back, and a stack that only a plan made', async () => {
    const { stacks, status } = await begin();
    await failure(stacks.create('app', main({ Files: bucket(), Bad: fails }, { terminationProtection: true })));
    const { plan } = await stacks.recover('app');
    expect(plan).toMatchObject({ dataAtRisk: [], settings: [{ name: 'termination_protection', after: false }] });
    await stacks.plan('app', main({ Files: bucket() }, { planName: 'later' }));
    expect((await stacks.recover('app')).plan.recovery.status).toBe('REVIEW_IN_PROGRESS');
    expect(status()).toBeUndefined();
    expect(await failure(stacks.recover('app'))).toContain("no stack named 'app'");
  });

  it('deletes the resources of a protected stack only if it is told to lift the protection', async () => {
    const { stacks, status } = await begin({ termination_protection: true });
    await failure(stacks.create('app', main({ Files: bucket(), Bad: fails }, { rollback: false })));
    expect(await failure(stacks.recover('app'))).toContain('add --no-termination-protection');
    await stacks.recover('app', { terminationProtection: false });
    expect(status()).toBeUndefined();
  });

  it('changes nothing where no call would help', async () => {
    const { stacks, aws, cloud } = await begin();
    await stacks.create('app', main({ Files: bucket() }));
    aws.calls.length = 0;
    const inStatus = (status) => {
      cloud.find('app').status = status;
      return stacks.recover('app');
    };
    for (const status of ['CREATE_COMPLETE', 'IMPORT_COMPLETE', 'IMPORT_ROLLBACK_COMPLETE', 'UPDATE_ROLLBACK_COMPLETE'])
      expect((await inStatus(status)).outcome).toBe('unchanged');
    for (const verb of ['CREATE', 'DELETE', 'IMPORT', 'IMPORT_ROLLBACK', 'UPDATE_ROLLBACK', 'UPDATE_COMPLETE_CLEANUP'])
      expect(await failure(inStatus(`${verb}_IN_PROGRESS`))).toContain('wait for it');
    expect(await failure(inStatus('IMPORT_ROLLBACK_FAILED'))).toContain('AWS Support');
    expect(aws.calls.filter(({ action }) => !/^(Describe|List|Get)/.test(action))).toEqual([]);
  });
});
