import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { entry, project } from '../../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../../helpers/stand-in-validator.js';
import { ended, isRunning, setUp, template, until } from './kept-support.js';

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
});
