import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project } from '../../helpers/project.js';
import { assetAt, zipped } from './support.js';

const FILES = { 'b.txt': 'b'.repeat(600_000), 'a/é ü.py': 'print(1)\n', run: '#!/bin/sh\n', empty: '', Z: 'z' };

function folderOf(files, mode = 0o755) {
  const folder = project(files);
  chmodSync(join(folder, 'run'), mode);
  return folder;
}

it('gives the same name and bytes whatever the times, permissions and order of creation', async () => {
  const one = await zipped(folderOf(FILES));
  const other = folderOf(Object.fromEntries(Object.entries(FILES).reverse()), 0o700);
  utimesSync(join(other, 'b.txt'), 1, 1);
  chmodSync(join(other, 'Z'), 0o600);
  const two = await zipped(other);
  expect([two.name, two.bytes.equals(one.bytes)]).toEqual([one.name, true]);
  expect(Object.entries(one.files).map(([name, { mode }]) => [name, mode])).toEqual([
    ['Z', 0o644],
    ['a/é ü.py', 0o644],
    ['b.txt', 0o644],
    ['empty', 0o644],
    ['run', 0o755],
  ]);
  for (const [name, text] of Object.entries(FILES)) expect(one.files[name].text).toBe(text);
  // A new name would update every deployed function, and new bytes would break the promise on another machine.
  expect([one.name, createHash('sha256').update(one.bytes).digest('hex')]).toMatchInlineSnapshot(`
    [
      "assets/9d2b2ba978f9c84851c5541a53cde9b29999543981f5a8c1c0855c91fb3a64e4.zip",
      "74201dd1a16e3df7df7293f0556b477647778f3e6bdfac82bc53a1c7b2d4a74a",
    ]
  `);
});

it('gives another name for other content, another path or another executable bit', async () => {
  const { Z, ...rest } = FILES;
  const folders = [
    folderOf(FILES),
    folderOf(FILES, 0o644),
    folderOf({ ...FILES, Z: 'y' }),
    folderOf({ ...rest, Y: Z }),
  ];
  const names = await Promise.all(folders.map(async (folder) => (await assetAt(folder)).file.name));
  expect(new Set(names).size).toBe(4);
});

it('leaves out what exclude and .sfnignore match, and the local state', async () => {
  const names = ['a.js', 'a.test.js', 'keep.test.js', 'A.TEST.JS', 'lib/docs/x', 'docs/x', 'logs/x', '.sfn-state/x'];
  const folder = project({ ...Object.fromEntries(names.map((name) => [name, ''])), '.sfnignore': '\uFEFFlogs/\r\n' });
  const { files } = await zipped(folder, { exclude: ['*.test.js', '!keep.test.js', './docs'] });
  expect(Object.keys(files)).toEqual(['A.TEST.JS', 'a.js', 'keep.test.js', 'lib/docs/x']);
});

it('zips a file only where an archive is needed, and never an archive', async () => {
  const folder = project({ 'app.py': 'pass' });
  const { bytes, files } = await zipped(join(folder, 'app.py'));
  expect(Object.keys(files)).toEqual(['app.py']);
  expect((await assetAt(join(folder, 'app.py'), { needsArchive: false })).file.name).toMatch(/^assets\/\w{64}\.py$/);
  writeFileSync(join(folder, 'app.jar'), bytes);
  expect((await zipped(join(folder, 'app.jar'))).bytes).toEqual(bytes);
  expect((await assetAt(join(folder, 'app.jar'))).contents).toEqual([{ name: 'app.py', bytes: 4 }]);
});

it('copies what a link inside the folder leads to', async () => {
  const folder = project({ 'lib/a.js': 'a' });
  symlinkSync('lib', join(folder, 'alias'));
  symlinkSync('lib/a.js', join(folder, 'b.js'));
  const { files } = await zipped(folder);
  expect(Object.entries(files).map(([name, { text }]) => name + text)).toEqual(['alias/a.jsa', 'b.jsa', 'lib/a.jsa']);
});

it.each([
  [{ 'code/out': '../code-secrets/key' }, "leaves the asset's folder"],
  [{ 'code/a/up': '..' }, 'loops'],
  [{ 'code/one': 'two', 'code/two': 'one' }, 'loops'],
  [{ 'code/a/to': '../b', 'code/b/to': '../a' }, 'loops'],
  [{ 'code/gone': 'nowhere' }, 'leads to nothing'],
])('refuses the links %j, unless they are excluded', async (links, message) => {
  const folder = project({ 'code/a/x': '', 'code/b/x': '', 'code-secrets/key': '' });
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(folder, link));
  await expect(assetAt(join(folder, 'code'))).rejects.toThrow(message);
  const exclude = Object.keys(links).map((link) => link.slice('code'.length));
  expect((await assetAt(join(folder, 'code'), { exclude })).contents).toHaveLength(2);
});

it('warns of .env, .git and keys, but not of samples and certificates', async () => {
  const risky = {
    '.env': '',
    '.git/HEAD': '',
    '.git/config': '',
    'a/.env.prod': '',
    id_rsa: '',
    'tls.pem': 'PRIVATE KEY',
  };
  const harmless = { '.env.example': '', '.gitignore': '', 'id_rsa.pub': '', 'ca.pem': '-----BEGIN CERTIFICATE-----' };
  const [{ message }] = (await assetAt(project({ ...risky, ...harmless }))).warnings;
  expect(message).toContain('includes .env, .git, a/.env.prod, id_rsa, tls.pem, which');
  expect((await assetAt(project(harmless))).warnings).toEqual([]);
  expect((await assetAt(project(risky), { exclude: ['.env*', '.git', 'id_rsa', '*.pem'] })).warnings).toEqual([]);
});

it.each(['two', 'one more', ''])('writes nothing under the old name if a file has become %j', async (text) => {
  const [folder, out] = [project({ 'a.js': 'one' }), project()];
  const { file } = await assetAt(folder);
  writeFileSync(join(folder, 'a.js'), text);
  await expect(file.write(join(out, 'a.zip'))).rejects.toThrow('changed while it was being packaged');
  expect(readdirSync(out)).toEqual([]);
});

it.each([
  ['.npmrc', '//registry.example.com/:_authToken=abc', true],
  ['.npmrc', '\uFEFFfund=false\r\n_auth = "abc"\r\n', true],
  ['.npmrc', '//registry.example.com/:_authToken=${NPM_TOKEN}\n; _authToken=abc\nalways-auth=true', false],
  ['.yarnrc.yml', 'npmAuthToken: abc', true],
  ['config/prod.env', '', true],
  ['example.env', '', false],
  ['shop-1a2b.json', '{ "type": "service_account", "private_key": "-----BEGIN PRIVATE KEY-----" }', true],
  ['schema.json', '{ "private_key": { "type": "string" } }', false],
])('tells whether %s with %j may hold a secret', async (name, text, isSensitive) => {
  expect((await assetAt(project({ [name]: text }))).warnings).toHaveLength(Number(isSensitive));
});

it('leaves out an archive that was written into its own folder, until that file is changed', async () => {
  const folder = project({ 'a.js': 'a', 'build/own.js': '' });
  const { file } = await assetAt(folder);
  await file.write(join(folder, 'build/a.zip'));
  expect((await assetAt(folder)).file.name).toBe(file.name);
  writeFileSync(join(folder, 'build/a.zip'), 'mine');
  expect((await assetAt(folder)).contents).toHaveLength(3);
});

it('writes an empty bundle as it does an empty file', async () => {
  const bundled = await zipped(join(project({ 'empty.js': '' }), 'empty.js'), { bundle: { minify: true } });
  expect(bundled.bytes).toEqual((await zipped(project({ 'index.js': '' }))).bytes);
});
