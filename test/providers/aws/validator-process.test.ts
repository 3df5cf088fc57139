import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterEach, expect, it, vi } from 'vitest';
import { runInChild } from '../../../src/providers/aws/checks/validator/process.js';
import { checkout, project, templateFile } from '../../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../../helpers/stand-in-validator.js';

const run = (template: string) => runInChild({ engine: {}, template, options: {} });

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

it('fails only the input that crashes the process or hangs it', async () => {
  vi.stubEnv('NODE_OPTIONS', STAND_IN_VALIDATOR);
  expect(await Promise.all(['fine', 'crashes', 'fine'].map(run))).toEqual([
    { diagnostics: [] },
    { failure: 'run', reason: 'its process ended with SIGKILL' },
    { diagnostics: [] },
  ]);

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const hung = run('hangs');
  await vi.advanceTimersByTimeAsync(120_000);
  expect(await hung).toEqual({ failure: 'run', reason: 'it gave no answer in 120 seconds' });
  expect(await run('fine')).toEqual({ diagnostics: [] });
});

it("is no template's pending work, and keeps a program running only until it answers", async () => {
  const library = pathToFileURL(join(checkout, 'dist/lib/index.js'));
  const folder = project({
    'sparkleformation/inner.yaml': 'Resources: { A: { Type: AWS::SQS::Queue } }',
    'sparkleformation/main.ts': templateFile("await globalThis.check('inner'); t.dynamic('sns_topic', 'news');"),
    'program.mjs': `import { validate } from '${library}';
globalThis.check = validate;
console.log(await validate('main'));`,
  });
  const env = { ...process.env, NODE_OPTIONS: STAND_IN_VALIDATOR, SFN_CACHE_DIR: join(folder, 'cache') };
  expect((await promisify(execFile)(process.execPath, ['program.mjs'], { cwd: folder, env })).stdout).toBe('[]\n');
});
