import { expect, test } from 'vitest';
import { project, sfn } from '../helpers/project.js';
import { on } from './support.js';

// The template is Azure's, so that no process has to start AWS's validator.
const files = {
  'sparkleformation/main.ts': on(
    'azure',
    `t.parameters.size = { type: 'Number', minValue: 5, default: 5 };
    t.dynamic('managed_identity_user_assigned_identities', 'app');`,
  ),
  'small.json': '{ "size": 1 }',
};

test('validate takes values from files, and from flags over those', async () => {
  const validate = (...more) => sfn(project(files), ['validate', 'main', '--parameters-file', 'small.json', ...more]);
  expect(await validate()).toMatchObject({ status: 1, stderr: expect.stringContaining('parameter-value') });
  expect(await validate('-m', 'size:6')).toMatchObject({ status: 0 });
});

test('a stack command takes --suppress', async () => {
  const folder = project({ ...files, '.sfn': 'location: local\nstrict: true' });
  const plan = (...more) => sfn(folder, ['plan', 'app', '--file', 'main', ...more]);
  expect(await plan()).toMatchObject({ status: 1, stderr: expect.stringContaining('unused-parameter') });
  expect(await plan('--suppress', 'unused-parameter')).toMatchObject({ status: 0 });
});
