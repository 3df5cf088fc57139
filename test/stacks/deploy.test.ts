import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { schedule } from '../../src/stacks/deploy/schedule.js';
import { templateFile } from '../helpers/project.js';
import { failure, lines, setUp, setUpAws } from './support.js';

const base = `t.parameters.name = { default: 'a' };
t.outputs.link.value = t.ref(t.resource('Jobs', 'AWS::SQS::Queue', { queueName: t.ref('name') }));`;
const files = {
  'sparkleformation/base.ts': templateFile(base),
  'sparkleformation/relay.ts': templateFile(
    "t.parameters.link = {}; t.resource('Feed', 'AWS::SNS::Topic', { displayName: t.ref('link') }); t.outputs.link.value = t.ref('link');",
  ),
  'sparkleformation/bad.ts': templateFile("t.resource('Bad', 'Custom::Fail', { Reason: 'No quota' });"),
};
const chain = {
  last: { file: 'relay', apply_stack: 'middle' },
  middle: { file: 'relay', apply_stack: ['base'] },
  base: null,
  apart: { file: 'base', parameters: { name: 'apart' } },
};
const outcomes = ({ stacks }) => stacks.map(({ name, outcome }) => `${name} ${outcome}`);
const renamed = { renamed: { stacks: { base: { parameters: { name: 'b' } } } } };

describe('deploy', () => {
  it('goes in order, does nothing the second time, and carries a changed output along', async () => {
    const { stacks, open } = await setUp({ stacks: chain, environments: renamed }, files);
    expect(outcomes(await stacks.deploy())).toEqual([
      'base created',
      'middle created',
      'last created',
      'apart created',
    ]);
    expect((await stacks.deploy()).stacks.map(({ outcome }) => outcome)).toEqual(Array(4).fill('unchanged'));
    const result = await (await open({ env: 'renamed' })).deploy();
    expect(outcomes(result)).toEqual(['base updated', 'middle updated', 'last updated', 'apart unchanged']);
    expect(result.stacks[2].outputs.Link).toMatch(/\/b$/);
  });

  it('takes the named stacks and what they need, and destroys all in reverse', async () => {
    const { stacks, told } = await setUp({ stacks: chain }, files);
    expect(outcomes(await stacks.deploy(['middle']))).toEqual(['base created', 'middle created']);
    told.events.length = 0;
    expect(outcomes(await stacks.destroyAll())).toEqual([
      'apart absent',
      'last absent',
      'middle destroyed',
      'base destroyed',
    ]);
    expect(told.events.filter(({ status }) => status === 'DELETE_COMPLETE').map(({ id }) => id)).toEqual([
      'Feed',
      'middle',
      'Jobs',
      'base',
    ]);
    expect(await stacks.list()).toEqual([]);
  });

  it.each([
    [{ ...chain, base: { depends_on: 'last' } }, [], /cycle: last → middle → base → last/],
    [{ apart: chain.apart, base: { apply_stack: 'base' } }, [], /cycle: base → base/],
    [{ ...chain, late: { file: 'bsae', depends_on: 'last' } }, [], /no template named 'bsae'\n.*for the stack 'late'/],
    [{ base: { depends_on: 'ghost' } }, [], /no stack 'ghost', which 'base' depends on/],
    [{ ...chain, twin: { name: 'base', file: 'base' } }, [], /'base' and 'twin' are both the stack 'base'/],
    [{ ...chain, far: { location: 'mars' } }, [], /no location named 'mars'/],
    [chain, ['midle'], /did you mean 'middle'/],
    [undefined, [], /lists no stacks/],
  ])('refuses %j before anything starts', async (listed, names, message) => {
    const { stacks } = await setUp({ stacks: listed }, files);
    expect(await failure(stacks.deploy(names))).toMatch(message);
    expect(await stacks.list()).toEqual([]);
  });

  it("skips a failure's dependants, lets the others finish, and resumes", async () => {
    const { stacks, open, folder } = await setUpAws({ stacks: { ...chain, base: { file: 'bad' } } }, files);
    const first = await stacks.deploy();
    expect([first.ok, ...outcomes(first)]).toEqual([
      false,
      'base failed',
      'middle skipped',
      'last skipped',
      'apart created',
    ]);
    expect(first.stacks[0].problems[0].message).toContain('No quota');
    writeFileSync(join(folder, 'sparkleformation/bad.ts'), templateFile(base));
    const mended = await open();
    expect((await mended.deploy()).stacks[0].problems[0].hint).toContain('--recreate-failed');
    const last = await mended.deploy([], { recreateFailed: true });
    expect([last.ok, ...outcomes(last)]).toEqual([
      true,
      'base created',
      'middle created',
      'last created',
      'apart unchanged',
    ]);
  });

  it("leaves a listed stack's template alone on an update without a file", async () => {
    const { stacks, open, folder, told } = await setUp({ stacks: chain }, files);
    await stacks.create('base');
    writeFileSync(
      join(folder, 'sparkleformation/base.ts'),
      templateFile(`${base} t.resource('More', 'AWS::SNS::Topic');`),
    );
    const later = await open();
    expect(lines((await later.update('base', { parameters: { name: 'b' } })).plan)).toEqual(['replace Jobs']);
    expect(told.notices).toContainEqual(expect.stringContaining('keeps its deployed template'));
    expect(lines(await later.plan('base', { file: 'base' }))).toEqual(['add More']);
  });

  it('never recreates a broken stack that holds resources', async () => {
    const { stacks, aws } = await setUpAws({ stacks: { base: {} } }, files);
    await stacks.deploy();
    aws.cloud.lookUp('base').status = 'UPDATE_ROLLBACK_FAILED';
    expect(outcomes(await stacks.deploy([], { recreateFailed: true }))).toEqual(['base failed']);
    expect(aws.inputs('DeleteStack')).toEqual([]);
  });

  it('waits for an operation that an earlier run left going', async () => {
    const { stacks, aws, told } = await setUpAws({ stacks: chain }, files);
    aws.cloud.stepsPerPoll = 0;
    await stacks.create('base', { file: 'base', poll: false });
    aws.cloud.tick(1);
    aws.fault = () => {
      if (told.notices.length > 0) aws.cloud.stepsPerPoll = 1;
    };
    expect(outcomes(await stacks.deploy(['middle']))).toEqual(['base unchanged', 'middle created']);
  });

  it('previews all, marks what is not yet known, and changes nothing', async () => {
    const { stacks, open } = await setUp({ stacks: chain, environments: renamed }, files);
    const fresh = await stacks.deploy([], { planOnly: true });
    expect(fresh.stacks[2].plan.parameters).toEqual([{ name: 'Link', source: "stack 'middle'", pending: true }]);
    expect(lines(fresh.stacks[2].plan)).toEqual(['add Feed']);
    expect(await stacks.list()).toEqual([]);
    await stacks.deploy();
    const changed = await (await open({ env: 'renamed' })).deploy([], { planOnly: true });
    expect(outcomes(changed)).toEqual(['base planned', 'middle planned', 'last planned', 'apart unchanged']);
    expect(changed.stacks[1].plan.parameters).toMatchObject([{ before: expect.stringMatching(/\/a$/), pending: true }]);
  });

  it('takes an output as known when the change cannot touch it', async () => {
    const { stacks, open, folder } = await setUp({ stacks: chain }, files);
    await stacks.deploy();
    writeFileSync(
      join(folder, 'sparkleformation/base.ts'),
      templateFile(`${base} t.resource('More', 'AWS::SNS::Topic');`),
    );
    const result = await (await open()).deploy(['last'], { planOnly: true });
    expect(outcomes(result)).toEqual(['base planned', 'middle unchanged', 'last unchanged']);
  });

  it('applies a listed stack from the location that is typed, unless another is typed with it', async () => {
    const settings = { locations: { spare: { provider: 'local' } }, stacks: { base: {} } };
    const { stacks } = await setUp(settings, files);
    await stacks.create('base', { parameters: { name: 'usual' } });
    await stacks.create('base', { parameters: { name: 'spare' }, location: 'spare' });
    const link = async (name, spec) =>
      (await stacks.create(name, { file: 'relay', location: 'spare', applyStack: [spec] })).outputs.Link;
    expect(await link('near', 'base')).toMatch(/spare$/);
    expect(await link('far', 'local__base')).toMatch(/usual$/);
  });

  it('follows keys across names and locations, and moves the whole set with --location', async () => {
    const listed = {
      base: { name: 'shared-base', location: 'cloud' },
      app: { file: 'relay', location: 'spare', apply_stack: 'base', apply_mapping: 'base__Link:Link' },
    };
    const { aws, folder, open } = await setUpAws({}, files);
    const locations = { cloud: { region: 'us-east-1', endpoint: aws.endpoint }, spare: { provider: 'local' } };
    writeFileSync(join(folder, '.sfn'), JSON.stringify({ validate: false, locations, stacks: listed }));
    const stacks = await open();
    expect((await stacks.deploy([], { location: 'local' })).ok).toBe(true);
    expect(aws.calls).toEqual([]);
    await stacks.deploy();
    expect(await stacks.describe('app')).toMatchObject({
      location: 'spare',
      parameters: aws.cloud.lookUp('shared-base').outputs,
    });
  });
});

it('never runs a stack before what it needs, nor more than so many at once', async () => {
  const graphs = fc.array(fc.record({ needs: fc.array(fc.nat(), { maxLength: 3 }), fails: fc.boolean() }), {
    maxLength: 12,
  });
  const property = fc.asyncProperty(graphs, fc.integer({ min: 1, max: 4 }), async (graph, limit) => {
    const steps = [];
    for (const [at, { needs, fails }] of graph.entries()) {
      const target = { name: String(at), location: { name: 'l' } };
      steps.push({ target, fails, needs: at === 0 ? [] : needs.map((need) => steps[need % at]) });
    }
    const session = { settings: {}, observer: {}, secrets: { hideIn: (error) => error } };
    const [succeeded, early] = [new Set(), []];
    let [running, most] = [0, 0];
    const { stacks } = await schedule(session, steps, limit, async (step) => {
      if (!step.needs.every((need) => succeeded.has(need))) early.push(step);
      most = Math.max(most, ++running);
      await new Promise(setImmediate);
      running--;
      if (step.fails) throw new Error('no');
      succeeded.add(step);
      return { outcome: 'created' };
    });
    const expected = (step) =>
      !step.needs.every((need) => succeeded.has(need)) ? 'skipped' : step.fails ? 'failed' : 'created';
    expect([early, stacks.map(({ outcome }) => outcome)]).toEqual([[], steps.map(expected)]);
    expect(most).toBeLessThanOrEqual(limit);
    expect(most).toBeGreaterThanOrEqual(Math.min(limit, steps.filter(({ needs }) => needs.length === 0).length));
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});
