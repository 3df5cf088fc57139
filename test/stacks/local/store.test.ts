import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { withLock } from '../../../src/stacks/local/lock.js';
import { project } from '../../helpers/project.js';
import { location } from './support.js';
import { exporter, importer, plain } from './templates.js';

describe('the store', () => {
  it('opens a folder written in format version 1', async () => {
    const { directory, driver, plan, destroy } = location();
    fs.cpSync(fileURLToPath(new URL('fixtures/version-1', import.meta.url)), directory, { recursive: true });
    expect(await driver.describe('base')).toMatchObject({
      status: 'CREATE_COMPLETE',
      parameters: { Token: '****' },
      tags: { team: 'core' },
    });
    // The same secret must give the same stand-in, and the same seeds the same names, in every release.
    const again = { parameters: { Token: 'tulip-7741' }, secrets: ['Token'], tags: { team: 'core' } };
    expect((await plan('base', undefined, again)).empty).toBe(true);
    expect((await plan('App')).empty).toBe(true);
    expect((await destroy('base')).cause.reason).toContain("in use by the stack 'App'");
  });

  it('refuses a newer format, and leaves its file alone', async () => {
    const { run, driver, fileOf } = location();
    await run('app', plain);
    fs.writeFileSync(fileOf('app'), '{"formatVersion":2}');
    for (const call of ['describe', 'destroy'])
      await expect(driver[call]('app')).rejects.toThrow(/version 2.*upgrade/s);
    expect(await driver.list()).toMatchObject([{ name: 'app', status: 'NEWER_FORMAT' }]);
  });

  it.each([
    ['empty', () => ''],
    ['cut short', (text) => text.slice(0, 200)],
    ['null', () => 'null'],
    ['not text', () => Buffer.from([0xff, 0x00, 0xc3])],
    ['missing a part', (text) => text.replace('"physicalId"', '"other"')],
    ["another stack's", (text) => text.replace('"name": "bad"', '"name": "good"')],
  ])('keeps the harm of a file that is %s to its own stack', async (_, damage) => {
    const { run, driver, destroy, fileOf } = location();
    await run('good', exporter('shared'));
    await run('bad', importer('shared'));
    fs.writeFileSync(fileOf('bad'), damage(fs.readFileSync(fileOf('bad'), 'utf8')));
    await expect(driver.describe('bad')).rejects.toThrow(/'bad' is damaged.*sfn recover bad/s);
    expect(await driver.list()).toMatchObject([
      { name: 'bad', state: 'broken' },
      { name: 'good', state: 'ready' },
    ]);
    expect((await run('good', exporter('shared', 'two'))).outcome.ok).toBe(true);
    expect((await destroy('bad')).ok).toBe(true);
    expect((await run('bad', plain)).outcome.status).toBe('CREATE_COMPLETE');
  });

  it('reads a file that an editor saved with a byte-order mark and CRLF', async () => {
    const { run, plan, fileOf } = location();
    await run('app', plain);
    fs.writeFileSync(fileOf('app'), `\ufeff${fs.readFileSync(fileOf('app'), 'utf8').replaceAll('\n', '\r\n')}`);
    expect((await plan('app', plain)).empty).toBe(true);
  });

  it.each(['../out', '..', '/tmp/x', 'a/b', 'a\\b', '', 'a\0', 'a'.repeat(129)])(
    'refuses the name %j',
    async (name) => {
      const { run, driver, directory } = location();
      await expect(run(name, plain)).rejects.toThrow('not a valid stack name');
      await expect(driver.destroy(name)).rejects.toThrow('not a valid stack name');
      expect(fs.readdirSync(dirname(directory))).toEqual([]);
    },
  );

  it('keeps names apart that differ only in case', async () => {
    const { run, driver, fileOf } = location();
    await run('app', plain);
    await run('App', plain);
    expect(fileOf('App').toLowerCase()).not.toBe(fileOf('app').toLowerCase());
    expect((await driver.list()).map(({ name }) => name)).toEqual(['App', 'app']);
  });

  it('explains a folder that it cannot use', async () => {
    const { run } = location(join(project({ '.sfn-state': 'a file' }), '.sfn-state'));
    await expect(run('app', plain)).rejects.toThrow('cannot keep local stacks in');
  });

  it('reads no stack but those that an operation concerns', async () => {
    const { run, destroy } = location();
    for (const name of ['a', 'b', 'c']) await run(name, exporter(name));
    await run('rival', importer('b'));
    const [reads, listings] = [vi.spyOn(fs, 'readFileSync'), vi.spyOn(fs, 'readdirSync')];
    onTestFinished(() => void vi.restoreAllMocks());
    await run('app', { Outputs: { ...importer('b').Outputs, ...exporter('mine').Outputs } });
    await destroy('app');
    const touched = reads.mock.calls.flatMap(([file]) => /(\w+)@\w+\.json$/.exec(String(file))?.[1] ?? []);
    expect([...new Set(touched)].sort()).toEqual(['app', 'b']);
    expect(listings.mock.calls.filter(([folder]) => String(folder).endsWith('stacks'))).toEqual([]);
  });
});

describe('the lock', () => {
  it('is taken from a holder that stalls, which can then change nothing', async () => {
    const directory = project();
    const file = join(directory, 'data');
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    await withLock(directory, async (stalled) => {
      vi.setSystemTime(Date.now() + 60_000);
      await withLock(directory, async (next) => next.write(file, 'next'));
      expect(() => stalled.write(file, 'stalled')).toThrow('another took over');
      expect(() => stalled.remove(file)).toThrow('another took over');
    });
    expect(fs.readFileSync(file, 'utf8')).toBe('next');
  });
});
