import { expect, it } from 'vitest';
import { project, sfn, templateFile } from '../../helpers/project.js';

it('puts a duplicate name down to the line that set it', async () => {
  const body = `t.dynamic('v1_bucket', 'a').name = 'same';
    const second = t.dynamic('v1_bucket', 'b');
    second.name = 'same';`;
  const home = project({ 'sparkleformation/main.ts': templateFile(body, "{ provider: 'google' }") });
  const { status, stderr } = await sfn(home, ['print', 'main']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/are named 'same'.*\n.*main\.ts:5\b/);
});
