import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { renderDiff } from '../../../src/index.js';
import { failure, setUp } from '../support.js';

const fixture = (name) => join(import.meta.dirname, 'fixtures/sam', name);
const shop = readFileSync(fixture('shop.yaml'), 'utf8');
const templates = {
  shop,
  reader: readFileSync(fixture('reader.yaml'), 'utf8'),
  quiet: shop.replace(/ {6}Events:.*(?= {2}Address:)/s, ''),
  edited: shop.replace('pass"', 'return 1"'),
  slower: shop.replace('Timeout: 20', 'Timeout: 30'),
  layered: shop.replace('layer.zip', 'next.zip'),
  moved: shop.replace('Path: /,', 'Path: /next,'),
};
const files = Object.fromEntries(
  Object.entries(templates).map(([name, text]) => [`sparkleformation/${name}.yaml`, text]),
);
const parameters = { Token: 'tulip-7741' };
const actions = ({ changes }) => Object.fromEntries(changes.map(({ id, action }) => [id, action]));

/** The folders `stored-by-…` were written by the builds of those releases. */
describe.each(['today', 'stored-by-9255ea3', 'stored-by-41753d0'])('a SAM stack, %s', (origin) => {
  async function begin(settings = {}) {
    const { stacks, folder } = await setUp(settings, files);
    if (origin !== 'today') cpSync(fixture(origin), join(folder, '.sfn-state'), { recursive: true });
    else
      for (const name of ['shop', 'reader'])
        await stacks.create(name, { file: name, ...(name === 'shop' && { parameters }) });
    return stacks;
  }

  it('plans no change', async () => {
    const stacks = await begin();
    for (const name of ['shop', 'reader']) {
      expect(await stacks.plan(name, { file: name })).toMatchObject({
        empty: true,
        changes: [],
        outputs: [],
        access: [],
      });
    }
    expect((await stacks.plan('shop', { file: 'shop', parameters })).empty).toBe(true);
  });

  it('shows the queue that goes with an event, and protects it', async () => {
    const stacks = await begin({ protect_data: true });
    const plan = await stacks.plan('shop', { file: 'quiet' });
    expect(plan.dataAtRisk).toEqual(['JobOrdersQueue']);
    expect(plan.changes.find(({ id }) => id === 'JobOrdersQueue')).toMatchObject({
      action: 'remove',
      generatedBy: 'Job',
    });
    expect(await failure(stacks.update('shop', { file: 'quiet' }))).toContain('protect_data');
    expect(await failure(stacks.destroy('shop'))).toContain('JobOrdersQueue');
  });

  it('publishes a version for new code, and keeps the old one and every name', async () => {
    const stacks = await begin();
    const { outputs } = await stacks.describe('shop');
    const plan = await stacks.plan('shop', { file: 'edited' });
    expect(actions(plan)).toEqual({ Job: 'modify', JobVersion: 'replace', JobAliaslive: 'modify' });
    expect(plan.retained).toEqual(['JobVersion']);
    await stacks.update('shop', { file: 'edited' });
    expect((await stacks.describe('shop')).outputs.Table).toBe(outputs.Table);
    expect((await stacks.plan('shop', { file: 'edited' })).empty).toBe(true);
  });
});

it('follows an edit as far as SAM does, and no further', async () => {
  const { stacks } = await setUp({}, files);
  await stacks.create('shop', { file: 'shop', parameters });
  const planned = async (file) => actions(await stacks.plan('shop', { file }));
  expect(await planned('slower')).toEqual({ Job: 'modify' });
  expect(await planned('layered')).toEqual({ Shared: 'replace', Job: 'modify' });
  expect(await planned('moved')).toEqual({
    Api: 'modify',
    ApiDeployment: 'replace',
    ApiliveStage: 'modify',
    JobWebPermissionlive: 'replace',
  });
});

it('lists in a diff what is generated differently, after what is written differently', async () => {
  const { stacks } = await setUp({}, files);
  await stacks.create('shop', { file: 'shop', parameters });
  expect(await stacks.diff('shop', { file: 'shop' })).toEqual([]);
  for (const differences of [
    await stacks.diff('shop', { file: 'quiet' }),
    await stacks.diffTemplates('quiet', 'shop'),
  ]) {
    expect(differences[0]).toMatchObject({ id: 'Job', path: ['Properties', 'Events'], action: 'remove' });
    expect(differences).toContainEqual(
      expect.objectContaining({ id: 'JobOrdersQueue', path: [], action: 'remove', generatedBy: 'Job' }),
    );
    expect(await renderDiff(differences)).toContain('- JobOrdersQueue  AWS::SQS::Queue  [from Job]');
  }
});
