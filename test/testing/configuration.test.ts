import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileDynamic, compileTemplate } from 'sparkleformation/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkout, project, source, templateFile } from '../helpers/project.js';

const layered = (files = {}) =>
  project({
    '.sfn':
      'sparkle_pack: ./team\ncompile_parameters: { delay: 1 }\nenvironments: { live: { compile_parameters: { delay: 2 } } }',
    'team/sparkleformation/dynamics/queue.ts': source(
      "export default dynamic('sqs_queue', { layering: 'merge' }, (t, _, config) => t.tags(config.previousLayerResult, { team: 'a' }));",
    ),
    'sparkleformation/main.ts': templateFile(
      "t.dynamic('sqs_queue', 'jobs', { delaySeconds: t.state('delay') });",
      "{ compileParameters: { delay: { type: 'number', default: 0 } } }",
    ),
    ...files,
  });
const queueOf = (stack) => stack.resource('JobsSqsQueue').properties;
const Tags = [{ Key: 'team', Value: 'a' }];

test('the configuration gives its packs and values, and options beat it', async () => {
  const baseDirectory = layered();
  const config = join(baseDirectory, '.sfn');
  expect(queueOf(await compileTemplate('main', { baseDirectory, config: true }))).toEqual({ DelaySeconds: 1, Tags });
  expect(queueOf(await compileTemplate('main', { baseDirectory, env: 'live' }))).toEqual({ DelaySeconds: 2, Tags });
  expect(queueOf(await compileDynamic('sqs_queue', 'jobs', {}, { config }))).toEqual({ Tags });
  const options = { config, sparklePack: [], compileParameters: { delay: 3 } };
  expect(queueOf(await compileTemplate('main', options))).toEqual({ DelaySeconds: 3 });
  await expect(compileTemplate('main', { baseDirectory: project(), config: true })).rejects.toThrow(/no configuration/);
});

test('packs that are passed over get a warning, unless the test chose so', async () => {
  const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emitted.mockRestore());
  const baseDirectory = layered();
  const stack = await compileTemplate('main', { baseDirectory });
  expect(queueOf(stack)).toEqual({ DelaySeconds: 0 });
  expect(stack.warnings).toMatchObject([{ message: expect.stringMatching(/does not use: .*team$/) }]);
  for (const options of [{ config: false }, { sparklePack: [] }, { baseDirectory: layered({ '.sfn': 'typo: 1' }) }]) {
    expect((await compileTemplate('main', { baseDirectory, ...options })).warnings).toEqual([]);
  }
  expect(emitted).toHaveBeenCalledOnce();
});

test('the built library holds no text that vitest 3 would take for its source map', () => {
  const folder = join(checkout, 'dist/lib');
  const isMistaken = (name) => /sourceMappingURL=data:/.test(readFileSync(join(folder, name), 'utf8'));
  expect(readdirSync(folder).filter(isMistaken)).toEqual([]);
});
