import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { build, failure } from '../helpers/compile.js';
import { project, spawnSfn, templateFile } from '../helpers/project.js';

const SLEEP = 'await new Promise((resolve) => setTimeout(resolve, 30));';
const print = (body) => spawnSfn(project({ 'sparkleformation/main.ts': templateFile(body) }), ['print', 'main']);

it.for([
  `['a', 'b'].forEach(async (name) => { ${SLEEP}\nt.dynamic('queue', name); });`,
  `require('node:fs/promises').readdir('.').then(() => {\nt.resources.a.type = 'X::Y::Z'; });`,
])('fails before any output when work that was not awaited writes: %s', async (body) => {
  const { status, stdout, stderr } = await print(body);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^error {2}this ran after its template was finished.*\n.*main\.ts:4/);
  expect(stderr.match(/^error/gm)).toHaveLength(1);
});

it('warns of work that does not end', async () => {
  const { status, stderr } = await print("t.dynamic('queue', 'a');\n(async () => await new Promise(() => {}))();");
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning {2}this async work was never awaited.*\n.*main\.ts:4/);
});

it.for([
  `void (async () => { ${SLEEP} })();`,
  'await Promise.race([Promise.resolve(), new Promise(() => {})]);',
  `await Promise.all([1, 2].map(async () => { ${SLEEP} }));`,
  'setInterval(() => {}, 10);',
])('has nothing to say of %s', async (body) => {
  expect(await print(`${body}\nt.dynamic('queue', 'a');`)).toMatchObject({ status: 0, stderr: '' });
});

it('exits with 1 if a callback uses the builder just after the output', async () => {
  const { status, stderr } = await print("t.dynamic('queue', 'a');\nsetTimeout(() => t.dynamic('queue', 'b'), 50);");
  expect([status, stderr]).toEqual([1, expect.stringContaining('after its template was finished')]);
});

it('blames only the template that left the work, when two compile at once', async () => {
  const careless = failure(build((t) => void sleep(20).then(() => t.dynamic('queue', 'late'))));
  const careful = build(async (t) => {
    await sleep(5);
    t.dynamic('queue', 'jobs');
  });
  expect((await careful).warnings).toEqual([]);
  expect((await careless).message).toContain('never awaited');
});

it('fails when a template ends the process as if all were well', async () => {
  expect(await print('process.exit(0);')).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('process.exit'),
  });
});
