import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compile } from 'sparkleformation';
import { expect, it, vi } from 'vitest';
import { checkout, project, sfn } from '../helpers/project.js';
import { unzip } from '../helpers/zip.js';

const options = { baseDirectory: checkout, sparklePack: ['sparkle-pack-portable', 'sparkle-pack-guardrails'] };

it.each([
  ['infrastructure', 'aws'],
  ['orders', 'aws'],
  ['portal', 'azure'],
  ['reports', 'google'],
  ['sandbox', 'heat'],
  ['exports', 'terraform'],
  ['portable', 'aws'],
  ['portable', 'azure'],
  ['portable', 'google'],
])('compiles %s for %s to its golden files', async (name, provider) => {
  const { files, warnings } = await compile(name, { ...options, provider });
  expect(warnings).toEqual([]);
  for (const [file, text] of Object.entries(files))
    await expect(text).toMatchFileSnapshot(`golden/${name}-${provider}/${file}`);
});

it.each(['validate', 'lint'])('passes sfn %s --all', async (command) => {
  const { status, stdout, stderr } = await sfn(checkout, [command, '--all', '--json']);
  expect([status, JSON.parse(stdout)], stderr).toEqual([0, []]);
});

it('ships a function that reads orders, and hands back the messages that are none', async () => {
  const [asset] = (await compile('orders', options)).assets;
  const folder = project();
  await asset.write(join(folder, 'code.zip'));
  writeFileSync(join(folder, 'index.js'), unzip(readFileSync(join(folder, 'code.zip')))['index.js'].text);
  const [log, error] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  const order = JSON.stringify({ id: 'a1', items: [{ quantity: 3, cents: 250 }] });
  const Records = [order, '{}', 'no'].map((body, index) => ({ messageId: `m${index}`, body }));
  const { batchItemFailures } = await createRequire(import.meta.url)(folder).handler({ Records });
  expect(batchItemFailures).toEqual([{ itemIdentifier: 'm1' }, { itemIdentifier: 'm2' }]);
  expect([log.mock.calls, error.mock.calls.length]).toEqual([[['{"order":"a1","cents":750}']], 2]);
  vi.restoreAllMocks();
});
