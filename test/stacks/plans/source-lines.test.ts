import { expect, it } from 'vitest';
import { source, templateFile } from '../../helpers/project.js';
import { setUp } from '../support.js';

const pack = (home: string) => ({
  [`${home}/sparkleformation/dynamics/blocks.ts`]:
    source(`export const inner = dynamic('inner', (t, name, { delay }) => {
  t.dynamic('sqs_queue', name, { delaySeconds: delay });
});
export const outer = dynamic('outer', (t, name, config) => void t.dynamic('inner', name, config));`),
  [`${home}/sparkleformation/components/keep.ts`]: source(
    "export default component((t) => { t.resources.jobsSqsQueue.properties.visibilityTimeout = t.state('n'); });",
  ),
  [`${home}/sparkleformation/child.ts`]: templateFile("t.dynamic('sns_topic', 'news');"),
});
const main = source(`export default template({ compileParameters: { n: { type: 'number' } } }, (t) => {
  t.dynamic('outer', 'jobs', { delay: t.state('n') });
  if (t.state('n') > 1) t.nest('child');
}).load('keep');`);

async function linesWith(home: string, spec: string) {
  const { stacks } = await setUp({ sparkle_pack: spec }, { ...pack(home), 'sparkleformation/main.ts': main });
  await stacks.create('app', { file: 'main', compileParameters: { n: 1 } });
  const { changes } = await stacks.plan('app', { file: 'main', compileParameters: { n: 2 } });
  const placed = changes.flatMap((change) => (change.action === 'modify' ? change.values : [change]));
  return Object.fromEntries(placed.map(({ id, path = id, file, line }) => [path, `${file}:${line}`]));
}

it("gives the user's own line for what an installed pack wrote", async () => {
  expect(await linesWith('node_modules/team', 'team')).toEqual({
    'Properties.DelaySeconds': 'sparkleformation/main.ts:3',
    'Properties.VisibilityTimeout': 'sparkleformation/main.ts:5',
    Child: 'sparkleformation/main.ts:4',
    NewsSnsTopic: 'sparkleformation/main.ts:4',
  });
});

it("keeps the line of a pack that is the user's own folder", async () => {
  expect(await linesWith('team', './team')).toMatchObject({
    'Properties.DelaySeconds': 'team/sparkleformation/dynamics/blocks.ts:3',
    NewsSnsTopic: 'team/sparkleformation/child.ts:3',
  });
});
