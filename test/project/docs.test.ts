import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { commandReference } from '../../scripts/docs/command-reference.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { COMMON_FLAGS } from '../../src/cli/flags.js';
import { checkout } from '../helpers/project.js';
import { blocks, checkSamples, samplesOf } from '../helpers/samples.js';

const packs = readdirSync(join(checkout, 'packs'));
const docs = readdirSync(join(checkout, 'docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const read = (page) => readFileSync(join(checkout, page), 'utf8');
const pages = ['README.md', ...docs, ...packs.map((name) => `packs/${name}/README.md`)].map((page) => ({
  page,
  text: read(page),
}));

it('has TypeScript samples that type-check', () => {
  // The CDK is not installed here, so its pack checks its own samples.
  const samples = samplesOf(pages.filter(({ page }) => !page.includes('sparkle-pack-cdk')));
  expect(Object.keys(samples).length).toBeGreaterThan(20);
  expect(checkSamples(samples, Object.fromEntries(packs.map((name) => [name, `packs/${name}`])))).toBe('');
});

it('shows only commands and flags that exist', async () => {
  const specs = Object.fromEntries(
    await Promise.all(Object.entries(COMMANDS).map(async ([name, load]) => [name, (await load()).command])),
  );
  const lines = [
    ...pages.flatMap(({ text }) => blocks(text, 'sh')),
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

it('has links that lead somewhere, and a README that lists every page', () => {
  const broken = pages.flatMap(({ page, text }) =>
    [...text.replace(/```[\s\S]*?```/g, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(
      ([whole, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path);
        if (!existsSync(join(checkout, target))) return [`${page}: ${whole}`];
        const headings = anchor ? read(target).match(/(?<=^#+ ).*/gm) : [];
        const found =
          !anchor ||
          headings.some(
            (heading) =>
              heading
                .toLowerCase()
                .replace(/[^\w -]/g, '')
                .replaceAll(' ', '-') === anchor,
          );
        return found ? [] : [`${page}: ${whole}`];
      },
    ),
  );
  expect(broken).toEqual([]);
  expect(docs.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

it('has a current command reference (npm run docs makes it)', async () => {
  expect(read('docs/reference/commands.md')).toBe(await commandReference());
});
