import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { init } from 'sparkleformation';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { entry, project, templateFile } from '../helpers/project.js';

describe('sfn init', () => {
  it('overwrites nothing, and adds nothing that would clash', async () => {
    const mine = {
      'package.json': '{ "name": "mine" }',
      '.sfn.yaml': '',
      'sparkleformation/main.yaml': 'Resources: {}',
    };
    const folder = project(mine);
    expect((await init(folder)).kept).toEqual(Object.keys(mine));
    for (const [name, text] of Object.entries(mine)) expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
    expect(existsSync(join(folder, '.sfn'))).toBe(false);
    expect((await init(folder)).written).toEqual([]);
  });
});

it('prints again after each edit with --watch, and outlives a mistake', async () => {
  const folder = project({
    'sparkleformation/main.ts': `import word from '../word.js';\n${templateFile('t.description = word;')}`,
    'word.ts': "export default 'one';",
  });
  const child = spawn(process.execPath, [entry, 'print', 'main', '--watch'], { cwd: folder });
  onTestFinished(() => child.kill());
  const chunks = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => chunks.push(text));
  const sees = (text) => vi.waitFor(() => expect(chunks.join('')).toContain(text), { timeout: 60_000 });

  await sees('"one"');
  writeFileSync(join(folder, 'word.ts'), 'export default (;');
  await sees('syntax error');
  writeFileSync(join(folder, 'word.ts'), "export default 'two';");
  await sees('"two"');
});
