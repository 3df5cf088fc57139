import { expect, it } from 'vitest';
import { project, sfn, source, templateFile } from '../helpers/project.js';

it.for([
  ['an exception', "throw new Error('no such size')"],
  ['a misused helper', 't.resource(name, 3)'],
  ['a missing reference', "t.outputs.size.value = t.ref('nowhere')"],
])("shows the project's line that led to %s in a pack", async ([, mistake]) => {
  const folder = project({
    'team/sparkleformation/dynamics/all.ts': source(
      `export const inner = dynamic('inner', (t, name) => { ${mistake}; });
      export const outer = dynamic('outer', (t, name) => t.dynamic('inner', name));`,
    ),
    'sparkleformation/main.ts': templateFile("t.dynamic('outer', 'a');"),
  });
  const { status, stderr } = await sfn(folder, ['print', 'main', '-s', './team']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/all\.ts:2 +in dynamic 'inner' \(pack team\)\n {2}and sparkleformation\/main\.ts:3\n/);
});
