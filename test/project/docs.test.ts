import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { API_FOLDER, apiReference } from '../../scripts/docs/api-reference.js';
import { commandReference } from '../../scripts/docs/command-reference.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { COMMON_FLAGS } from '../../src/cli/flags.js';
import { checkSettings } from '../../src/config/check.js';
import * as library from '../../src/index.js';
import * as testing from '../../src/testing.js';
import { checkout } from '../helpers/project.js';
import { blocks } from '../helpers/samples.js';
import { docs, filesIn, linksOf, packs, pages, read } from './pages.js';

/** A page's anchors, as GitHub makes them from its headings. */
const anchorsOf = (target) =>
  (pages.find(({ page }) => page === target)?.tokens ?? [])
    .filter((_, index, tokens) => tokens[index - 1]?.type === 'heading_open')
    .map(({ children }) => children.map(({ content }) => content.toLowerCase()).join(''))
    .map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));

it('has samples of .sfn that sfn accepts', () => {
  const samples = pages.flatMap(({ text }) => blocks(text, 'yaml')).filter((code) => code.startsWith('# .sfn\n'));
  expect(samples.length).toBeGreaterThan(5);
  for (const code of samples) expect(() => checkSettings(parse(code), '/', () => undefined), code).not.toThrow();
});

it('shows only commands and flags that exist', async () => {
  const specs = Object.fromEntries(
    await Promise.all(Object.entries(COMMANDS).map(async ([name, load]) => [name, (await load()).command])),
  );
  const lines = [
    ...pages.flatMap(({ text }) => blocks(text, 'sh')),
    ...pages.flatMap(({ text }) => blocks(text, 'yaml').flatMap((code) => code.match(/npx sfn .*/g) ?? [])),
    ...Object.values(specs).flatMap((spec) => spec.examples),
  ].join('\n');
  const uses = [...lines.matchAll(/\bsfn ([a-z]+)([^#&|>)\n]*)/g)];
  expect(uses.length).toBeGreaterThan(40);
  for (const [whole, name, rest] of uses) {
    expect(specs, whole).toHaveProperty(name);
    const known = [
      '--help',
      ...[...specs[name].flags, ...COMMON_FLAGS].flatMap(({ flags, alias }) => [...flags.split(/[ ,]+/), alias]),
    ];
    for (const flag of rest.match(/(?<= )--?[a-zA-Z][\w-]*/g) ?? []) expect(known, whole).toContain(flag);
  }
  for (const [name, { examples }] of Object.entries(specs)) expect(examples.join(), name).toContain(`sfn ${name}`);
});

it('has links and anchors that lead somewhere', () => {
  const links = pages.flatMap((page) => linksOf(page).map((link) => ({ page: page.page, ...link })));
  expect(links.length).toBeGreaterThan(300);
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(checkout, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);
});

it("gives the packs and the lock files the package's version", () => {
  const json = (file) => JSON.parse(read(file));
  const { version } = json('package.json');
  const locked = ['package-lock.json', 'packs/sparkle-pack-cdk/package-lock.json'].flatMap((file) =>
    Object.entries(json(file).packages).filter(([path]) => !path.includes('node_modules')),
  );
  const manifests = packs.map((name) => [name, json(`packs/${name}/package.json`)]);
  for (const [name, manifest] of [...locked, ...manifests]) expect(manifest.version, name).toBe(version);
});

it('is named in the source only by paths that exist', () => {
  const named = [...filesIn('src'), ...filesIn('scripts')]
    .filter((file) => /\.(ts|py|sh)$/.test(file) && !file.includes('/generated/'))
    .flatMap((file) => (read(file).match(/\bdocs\/[\w/-]+\.md/g) ?? []).map((target) => ({ file, target })));
  expect(named.length).toBeGreaterThan(2);
  expect(named.filter(({ target }) => !docs.includes(target))).toEqual([]);
});

it('lists every page in an index', () => {
  const indexes = pages.filter(({ page }) => page.startsWith('docs/') && page.endsWith('/README.md'));
  const listed = ['docs/README.md', ...indexes.flatMap(linksOf).map(({ target }) => target)];
  expect(docs.filter((page) => !listed.includes(page))).toEqual([]);
});

it('has a current command reference (npm run docs makes it)', async () => {
  expect(read('docs/reference/commands.md')).toBe(await commandReference());
});

it('has a current API reference with every export (npm run docs makes it)', () => {
  const reference = apiReference();
  expect(Object.fromEntries(filesIn(API_FOLDER).map((page) => [page, read(page)]))).toEqual(reference);
  const headings = Object.values(reference).flatMap((text) => text.match(/(?<=^## (function|class) ).*/gm) ?? []);
  expect(headings.sort()).toEqual(Object.keys({ ...library, ...testing }).sort());
  const undocumented = Object.values(reference).flatMap((text) => text.match(/^## .*(?=\n\n```)/gm) ?? []);
  expect(undocumented, 'exports with no doc comment').toEqual([]);
  expect(reference[`${API_FOLDER}/templates.md`]).toContain('### Builder.ref\n\nThe value of a parameter');
});
