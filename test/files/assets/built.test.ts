import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildAsset } from '../../../src/files/assets/build.js';
import { inTemporaryFolder } from '../../../src/files/temporary.js';
import { compile } from '../../../src/index.js';
import { THIS_PROCESS } from '../../../src/support/processes.js';
import { failure } from '../../helpers/compile.js';
import { project, templateFile } from '../../helpers/project.js';
import { assetAt, zipped } from './support.js';

const shell = (script) => ['sh', '-ec', `echo >> ../runs; ${script}`];
const COPY = shell('cp text "$SFN_OUTPUT"');

function setUp() {
  const folder = project({ 'code/text': 'one', 'shared/text': 'one', runs: '' });
  return { folder, code: join(folder, 'code'), runs: () => readFileSync(join(folder, 'runs')).length };
}

it('ships the output, and builds again only for another source or command', async () => {
  const { folder, code, runs } = setUp();
  symlinkSync('../shared', join(code, 'shared'));
  symlinkSync('nowhere', join(code, 'gone'));
  const build = (command = COPY) => zipped(code, { build: command, exclude: ['text.bak'] });
  const first = await build();
  expect(first.files).toEqual({ text: { text: 'one', mode: 0o644 } });
  writeFileSync(join(code, 'text'), 'one');
  writeFileSync(join(code, 'text.bak'), '');
  expect([(await build()).name, runs()]).toEqual([first.name, 1]);
  writeFileSync(join(folder, 'shared/text'), 'two');
  expect([(await build()).name, runs()]).toEqual([first.name, 2]);
  writeFileSync(join(code, 'text'), 'two');
  expect([(await build()).files.text.text, runs()]).toEqual(['two', 3]);
  await build([...COPY, 'argument']);
  expect(runs()).toBe(4);
});

it("shows a failed build's output and the template's line, and keeps nothing of it", async () => {
  const { folder, runs } = setUp();
  const build = shell('cp text "$SFN_OUTPUT"; echo out; printf "\\033[31mred \\007" >&2; test -e ../mended');
  mkdirSync(join(folder, 'sparkleformation'));
  const body = `t.outputs.uri.value = t.asset('../code', ${JSON.stringify({ build })}).uri;`;
  writeFileSync(join(folder, 'sparkleformation/main.ts'), templateFile(body));
  const { problems } = await failure(compile('main', { baseDirectory: folder }));
  expect(problems).toMatchObject([
    { message: expect.stringContaining('exited with 1'), hint: 'out\nred \\x07', place: { line: 3 } },
  ]);
  writeFileSync(join(folder, 'mended'), '');
  expect([(await compile('main', { baseDirectory: folder })).assets.length, runs()]).toEqual([1, 2]);
});

it.each([
  [['no-such-program-here'], 'there is no such program'],
  [['true'], 'wrote no files'],
  [['sh', '-c', 'kill $$'], 'was ended by SIGTERM'],
])('explains the failure of %j', async (build, message) => {
  await expect(assetAt(setUp().code, { build })).rejects.toThrow(message);
});

it('does not keep a result whose source changed during the build', async () => {
  const { code, runs } = setUp();
  const build = shell('test -e ../edited || { echo two > text; touch ../edited; }; cp text "$SFN_OUTPUT"');
  expect((await assetAt(code, { build })).warnings[0].message).toContain('text changed during the build');
  writeFileSync(join(code, 'text'), 'one');
  expect([(await zipped(code, { build })).files.text.text, runs()]).toEqual(['one', 2]);
});

it('ends a build when it is cancelled', async () => {
  const request = { path: setUp().code, build: ['sleep', '600'], exclude: [], needsArchive: true };
  await expect(buildAsset(request, AbortSignal.timeout(50))).rejects.toThrow('cancelled');
});

it('lends a private folder, and clears those of runs that have ended', async () => {
  const parent = project();
  const ended = THIS_PROCESS.replace(/\d+$/, String(spawnSync('true').pid));
  const kept = ['other', `sfn-asset-${THIS_PROCESS}-a`, 'sfn-asset-elsewhere-1-a'];
  for (const name of [...kept, `sfn-asset-${ended}-a`, 'sfn-asset-old']) mkdirSync(join(parent, name));
  for (const name of ['other', 'sfn-asset-old']) utimesSync(join(parent, name), 1, 1);
  expect(await inTemporaryFolder(parent, async (folder) => statSync(folder).mode & 0o777)).toBe(0o700);
  expect(readdirSync(parent).sort()).toEqual(kept.sort());
});
