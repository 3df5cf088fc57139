import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SIGNATURES } from '../../../src/providers/azure/model/signatures.js';
import { project } from '../../helpers/project.js';
import { link, tsc } from '../../helpers/tsc.js';

import { arm, codeOf, FIXTURES, fixture } from './fixtures.js';

it('writes code that passes tsc, even for ill-typed originals', async () => {
  const literals = ["'a'", '1', 'resourceGroup()'];
  const calls = SIGNATURES.flatMap(({ name, least, most }) =>
    [...new Set([least, Math.min(most, least + 2), least + 3])].flatMap((count) =>
      Array.from({ length: Math.max(count, 1) * 2 }, (_, turn) => {
        const args = Array.from({ length: count }, (_, index) => literals[index === turn >> 1 ? turn % 2 : 2]);
        return `[${name}(${args})]`;
      }),
    ),
  );
  const files = { 'calls.ts': await codeOf(arm({ variables: { calls } }), 'calls.json') };
  for (const name of FIXTURES) files[`${name}.ts`] = await codeOf(readFileSync(fixture(name), 'utf8'), name);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    skipLibCheck: true,
    noUnusedLocals: true,
  };
  const folder = project({
    ...files,
    'package.json': '{"type":"module"}',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  link(folder);
  expect(tsc(folder, '-p', join(folder, 'tsconfig.json'))).toBe('');
}, 60_000);
