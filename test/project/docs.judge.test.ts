// TypeScript judges the manual's samples, and npm says which of its pages are installed.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { filesOf } from '../../src/tools/init/own-packs.js';
import { checkout, project } from '../helpers/project.js';
import { checkSamples, samplesOf } from '../helpers/samples.js';

import { isPage, linksOf, packs, pages, parsePage, read } from './pages.js';

it('has TypeScript samples that type-check', () => {
  // The CDK is not installed here, so its pack checks its own samples.
  const samples = samplesOf(pages.filter(({ page }) => !page.includes('sparkle-pack-cdk')));
  expect(Object.keys(samples).length).toBeGreaterThan(20);
  expect(checkSamples(samples, Object.fromEntries(packs.map((name) => [name, `packs/${name}`])))).toBe('');
});

/** The paths of what `npm pack` would hold, but for the build's output. */
function packedFiles() {
  // npm is asked about a copy without scripts, as a build now would pull the files from under other tests.
  const { scripts: _, ...manifest } = JSON.parse(read('package.json'));
  const copy = project({ 'package.json': JSON.stringify(manifest) });
  const filter = (path) => !path.endsWith('node_modules');
  for (const path of ['README.md', 'LICENSE', ...manifest.files.filter((each) => each !== 'dist')])
    cpSync(join(checkout, path), join(copy, path), { recursive: true, filter });
  const listing = execFileSync('npm', ['pack', '--dry-run', '--json', '--offline'], { cwd: copy, encoding: 'utf8' });
  return JSON.parse(listing)[0].files.map(({ path }) => path);
}

it('has links that work in the installed package, and in the packs that sfn add installs beside it', () => {
  const packed = packedFiles();
  const installed = new Map([
    ...packed.map((path) => [`sparkleformation/${path}`, () => read(path)] as const),
    ...packs.flatMap((name) => [...filesOf(name)].map(([path, data]) => [`${name}/${path}`, () => `${data}`] as const)),
  ]);
  const links = [...installed]
    .filter(([page]) => isPage(page))
    .flatMap(([page, text]) => linksOf(parsePage(page, text())).map(({ target }) => ({ page, target })));
  expect(links.length).toBeGreaterThan(300);
  expect(links.filter(({ target }) => !installed.has(target))).toEqual([]);
});
