import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkout, entry, project } from '../../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../../helpers/stand-in-validator.js';

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
const template = (word) => `Description: ${word}
Parameters: { Name: { Type: String, Default: a } }
Resources: { A: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Name } } }`;

/** A process that has ended stays listed until it is reaped, which a container may never do. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || !/^State:\tZ/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/** A project with a cache of its own. Any validator that it leaves waiting is ended with the test. */
function setUp(variables = {}, files = {}) {
  const folder = project({ 'sparkleformation/main.yaml': template('reports'), ...files });
  const cache = join(folder, 'c');
  const env = { SFN_CACHE_DIR: cache, SFN_KEEP_VALIDATOR: '60', NODE_OPTIONS: STAND_IN_VALIDATOR, ...variables };
  const sockets = () =>
    existsSync(cache) ? readdirSync(cache).flatMap((name) => (name.endsWith('.sock') ? [join(cache, name)] : [])) : [];
  const pids = new Set<number>();
  onTestFinished(() => {
    for (const pid of pids) if (isRunning(pid)) process.kill(pid, 'SIGKILL');
  });

  function start(args, more = {}) {
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, ...env, ...more },
      detached: true,
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
    // This waits for the pipes too, so it would hang if the validator held one.
    return { child, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
  }

  let runs = 0;
  /** Each run gives another value, so that no cached findings answer it. */
  async function validate(name, more = {}) {
    const flags = ['--json', '-m', `Name:run${runs++}`];
    const { stdout, stderr } = await start([entry, 'validate', name, ...flags], more).ended;
    expect(stdout, stderr).not.toBe('');
    return JSON.parse(stdout);
  }

  /** What the stand-in says of itself. */
  async function report(more = {}) {
    const findings = await validate('main', more);
    expect(findings).toMatchObject([{ rule: 'W0' }]);
    const reported = JSON.parse(findings[0].message);
    pids.add(reported.pid);
    return reported;
  }

  const waiting = (count = 1) => until(() => expect(sockets()).toHaveLength(count));
  /** Connects as a command does. Until the socket is closed, the validator is busy. */
  async function occupy() {
    await waiting();
    const socket = connect(sockets()[0]);
    const { pid } = JSON.parse(String(await once(socket, 'data')));
    pids.add(pid);
    return { pid, socket };
  }
  async function kept() {
    const reported = await report();
    await waiting();
    return reported;
  }
  return { folder, cache, sockets, start, validate, report, waiting, occupy, kept };
}

const ended = (pid) => until(() => expect(isRunning(pid)).toBe(false));

describe.skipIf(process.platform === 'win32')('a kept validator', () => {
  it("serves the next command, without the first one's schemas, credentials or folder", async () => {
    const schema = JSON.stringify({ typeName: 'Acme::Shop::Till', properties: { Size: { type: 'integer' } } });
    const { report, waiting, sockets, folder } = setUp(
      {},
      { 'till.json': schema, '.sfn': 'resource_schemas: [till.json]' },
    );
    const first = await report();
    expect(JSON.stringify(first.config)).toContain('Acme::Shop::Till');
    expect(first.variables.filter((name) => /^(AWS|SFN)_/.test(name))).toEqual([]);
    await waiting();
    expect(statSync(sockets()[0]).mode & 0o077).toBe(0);
    if (existsSync('/proc/self')) expect(readlinkSync(`/proc/${first.pid}/cwd`)).toBe('/');

    rmSync(join(folder, '.sfn'));
    const second = await report();
    expect(second.pid).toBe(first.pid);
    expect(JSON.stringify(second.config)).not.toContain('Acme');
  });

  it('ends by itself after the time that the last command gave, and removes its socket', async () => {
    const { kept, report, sockets } = setUp();
    const { pid } = await kept();
    expect((await report({ SFN_KEEP_VALIDATOR: '1' })).pid).toBe(pid);
    await ended(pid);
    expect(sockets()).toEqual([]);
  });

  it.for(['SIGKILL', 'SIGSTOP'])('is replaced after %s', async (signal) => {
    const { kept, report, occupy } = setUp();
    const { pid } = await kept();
    process.kill(pid, signal);
    const next = await report();
    expect(next.pid).not.toBe(pid);
    expect((await occupy()).pid).toBe(next.pid);
  });

  it('is not waited for while it is busy, and only one stays', async () => {
    const { kept, report, occupy } = setUp();
    await kept();
    const busy = await occupy();
    const pids = (await Promise.all([report(), report()])).map(({ pid }) => pid);
    expect(pids).not.toContain(busy.pid);
    busy.socket.destroy();
    await until(() => expect([...new Set([busy.pid, ...pids])].filter(isRunning)).toHaveLength(1));
  });

  it('is not used by a command that would start it differently, or that keeps none', async () => {
    const { kept, report, waiting } = setUp();
    const { pid } = await kept();
    const own = await report({ SFN_KEEP_VALIDATOR: '0' });
    const other = await report({ NODE_OPTIONS: `${STAND_IN_VALIDATOR} --no-deprecation` });
    expect([own.pid, other.pid]).not.toContain(pid);
    await ended(own.pid);
    await waiting(2);
  });

  it('is passed over if it answers nonsense', async () => {
    const { kept, report, sockets, waiting } = setUp();
    const { pid } = await kept();
    const [path] = sockets();
    process.kill(pid, 'SIGTERM');
    await waiting(0);
    const server = createServer((socket) => socket.resume().write('nonsense\n')).listen(path);
    onTestFinished(() => void server.close());
    const asked = once(server, 'connection');
    await report();
    await asked;
  });

  it('gives the warning of a private one when a template crashes it', async () => {
    const { kept, validate } = setUp({}, { 'sparkleformation/bad.yaml': template('crashes') });
    await kept();
    const message = expect.stringMatching(/went unchecked: its process ended with SIGKILL$/);
    expect(await validate('bad')).toMatchObject([{ rule: 'unchecked', message }]);
  });

  it.for([[['validate', 'slow']], [['create', 'app', '--file', 'slow', '--location', 'local', '--yes']]])(
    'ends with %s at a Ctrl-C during its check',
    async ([args]) => {
      const marker = join(project(), 'begun');
      const { kept, start } = setUp({}, { 'sparkleformation/slow.yaml': template(`touches ${marker} and hangs`) });
      const { pid } = await kept();
      const { child, ended: done } = start([entry, ...args]);
      await until(() => expect(existsSync(marker)).toBe(true));
      process.kill(-child.pid, 'SIGINT');
      const { status, stderr } = await done;
      expect(status).not.toBe(0);
      expect(stderr).not.toContain('unchecked');
      await ended(pid);
    },
  );

  it.for([
    ['away from a terminal', () => ({ SFN_KEEP_VALIDATOR: '' })],
    ['without a cache', () => ({ SFN_CACHE_DIR: '' })],
    ['if the path of its socket would be too long', (cache) => ({ SFN_CACHE_DIR: join(cache, 'x'.repeat(100)) })],
    [
      'in a folder that others may write to',
      (cache) => {
        mkdirSync(cache);
        chmodSync(cache, 0o777);
      },
    ],
  ])('is not kept %s', async ([, arrange]) => {
    const { cache, report, sockets } = setUp();
    await ended((await report(arrange(cache))).pid);
    expect(sockets()).toEqual([]);
  });

  it('needs a number of seconds', async () => {
    const { status, stderr } = await setUp({ SFN_KEEP_VALIDATOR: '5m' }).start([entry, 'validate', 'main']).ended;
    expect(stderr).toContain("SFN_KEEP_VALIDATOR is '5m', which is not a whole number of seconds");
    expect(status).toBe(1);
  });

  it("gives the real validator's findings afresh, and puts no secret on disk", async () => {
    const library = pathToFileURL(join(checkout, 'dist/lib/index.js'));
    const secret = 'Parameters: { Word: { Type: String, NoEcho: true, Default: tulip } }';
    const resource = 'A: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Word, Colour: red } }';
    const { start, occupy, waiting, cache } = setUp(
      { NODE_OPTIONS: '' },
      {
        'sparkleformation/main.yaml': `${secret}\nResources: { ${resource} }`,
        'queue.json': JSON.stringify({ typeName: 'AWS::SQS::Queue', properties: { Colour: { type: 'string' } } }),
        'program.mjs': `import { validate } from '${library}';
const findings = await validate('main', { resourceSchemas: process.argv.slice(2) });
console.log(findings.some(({ message }) => message.includes('Colour')));`,
      },
    );
    const refusesColour = async (...schemas) => JSON.parse((await start(['program.mjs', ...schemas]).ended).stdout);
    expect(await refusesColour('queue.json')).toBe(false);
    const first = await occupy();
    first.socket.destroy();
    await waiting();
    expect(await refusesColour()).toBe(true);
    expect((await occupy()).pid).toBe(first.pid);
    const files = readdirSync(cache).filter((name) => !name.endsWith('.sock'));
    expect(files.map((name) => readFileSync(join(cache, name), 'latin1')).join()).not.toContain('tulip');
  });
});
