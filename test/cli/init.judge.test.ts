import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project, sfn } from '../helpers/project.js';
import { tsc } from '../helpers/tsc.js';

it.each([
  ['aws', 'main', []],
  ['azure', 'main', []],
  ['google', 'example', ['--pack']],
])('starts for %s something that type-checks and rehearses at once', async (provider, name, flags) => {
  const folder = project();
  expect((await sfn(folder, ['init', '--provider', provider, ...flags])).status).toBe(0);
  writeFileSync(join(folder, 'sparkleformation/_stage.ts'), 'export const stage = process.env.STAGE;');
  expect(tsc(folder)).toBe('');
  const created = await sfn(folder, ['create', 'demo', '--file', name, '--yes']);
  expect(created.status, created.stderr).toBe(0);
  expect(JSON.parse((await sfn(folder, ['describe', 'demo', '--json'])).stdout)).toMatchObject({
    provider,
    location: 'local',
  });
});
