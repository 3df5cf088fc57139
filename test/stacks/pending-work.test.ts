import { openStacks } from 'sparkleformation';
import { expect, it, onTestFinished, vi } from 'vitest';
import { project, templateFile } from '../helpers/project.js';

const LATE = "() => t.dynamic('bucket', 'files')";

async function projectWith(body, top = '') {
  const directory = project({
    '.sfn': 'location: local\nvalidate: false',
    'sparkleformation/main.ts': templateFile("t.dynamic('queue', 'jobs'); t.dynamic('bucket', 'files');"),
    'sparkleformation/next.ts': `${top} ${templateFile(`t.dynamic('queue', 'jobs');\n${body}`)}`,
  });
  const warnings = [];
  return { warnings, stacks: await openStacks({ directory, onWarning: (problem) => warnings.push(problem) }) };
}

const resourcesOf = async (stacks) => (await stacks.describe('app')).resources.map(({ id }) => id).sort();

it.for([
  `setTimeout(${LATE}, 60);`,
  `const timer = setInterval(() => { clearInterval(timer); (${LATE})(); }, 60);`,
  `require('node:fs').readFile('/dev/null', () => require('node:fs').stat('.', ${LATE}));`,
  `require('node:child_process').execFile('sleep', ['0.1'], ${LATE});`,
  `require('node:crypto').pbkdf2('a', 'b', 200000, 8, 'sha256', ${LATE});`,
  `require('node:zlib').gzip(require('node:crypto').randomBytes(4e6), ${LATE});`,
  `const server = require('node:http').createServer((_, reply) => setTimeout(() => reply.end(), 60).unref()).unref();
   await new Promise((done) => server.listen(0, '127.0.0.1', done));
   require('node:http').get({ host: '127.0.0.1', port: server.address().port }, (reply) => { reply.resume(); server.close(); (${LATE})(); });`,
])('leaves the stack alone when this writes late: %s', async (body) => {
  const { stacks } = await projectWith(body);
  await stacks.create('app', { file: 'main' });
  await expect(stacks.update('app', { file: 'next' })).rejects.toThrow('never awaited');
  expect(await resourcesOf(stacks)).toEqual(['FilesBucket', 'JobsQueue']);
});

it('goes ahead, with no warning, after work that has ended or is in the background', async () => {
  const { stacks, warnings } = await projectWith(`
    require('node:zlib').gzipSync(require('node:crypto').randomBytes(8));
    clearTimeout(setTimeout(() => {}, 1e5));
    setTimeout(() => {}, 1e5).unref();
    setTimeout(() => {}, 20);
    const server = require('node:http').createServer((_, reply) => reply.end('a')).unref();
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    await (await fetch('http://127.0.0.1:' + server.address().port)).text();
    server.close();`);
  await stacks.create('app', { file: 'next' });
  expect(warnings).toEqual([]);
});

it("waits for what a file's top level started before it runs the body", async () => {
  const top = "const names = []; setTimeout(() => names.push('files'), 200);";
  const { stacks } = await projectWith("for (const name of names) t.dynamic('bucket', name);", top);
  await stacks.create('app', { file: 'next' });
  expect(await resourcesOf(stacks)).toEqual(['FilesBucket', 'JobsQueue']);
});

it('waits for it in a deployment too, which loads every template before it compiles one', async () => {
  const top = "const names = []; setTimeout(() => names.push('files'), 200);";
  const directory = project({
    '.sfn': 'location: local\nvalidate: false\nstacks: { app: {} }',
    'sparkleformation/app.ts': `${top} ${templateFile("for (const name of names) t.dynamic('bucket', name);")}`,
  });
  const stacks = await openStacks({ directory });
  await stacks.deploy();
  expect(await resourcesOf(stacks)).toEqual(['FilesBucket']);
});

it('says what it waits for, and fails when that never ends', async () => {
  const { stacks, warnings } = await projectWith('(async () => await new Promise(() => {}))();');
  const poll = vi.spyOn(globalThis, 'setTimeout');
  const { setTimeout: real } = await import('node:timers');
  poll.mockImplementation((run, delay) => (delay === 10 ? setImmediate(run) : real(run, delay)));
  onTestFinished(() => poll.mockRestore());
  await expect(stacks.create('app', { file: 'next' })).rejects.toThrow('still pending after 30 seconds');
  expect(warnings).toMatchObject([{ message: expect.stringContaining('waiting up to'), place: { line: 4 } }]);
  await expect(resourcesOf(stacks)).rejects.toThrow('app');
});
