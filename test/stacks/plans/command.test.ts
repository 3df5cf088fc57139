import { expect, it } from 'vitest';
import { project, sfn } from '../../helpers/project.js';

it('sets the exit status, prints Markdown, protects data and runs quietly', async () => {
  const folder = project({
    '.sfn': 'location: local\nvalidate: false\nprotect_data: true\nstacks: { app: {} }',
    'sparkleformation/app.yaml': `Parameters: { Name: { Type: String, Default: a } }
Resources: { Files: { Type: AWS::S3::Bucket, Properties: { BucketName: !Ref Name } } }`,
  });
  const run = (line: string) => sfn(folder, line.split(' '));
  const preview = await run('deploy --plan-only --markdown --exit-code');
  expect(preview).toMatchObject({ status: 3, stdout: expect.stringMatching(/^### Plan to create `app`/) });
  expect((await run('deploy --yes --exit-code')).status).toBe(2);
  const { stderr } = await run('deploy --yes --quiet');
  expect(stderr).toMatch(/1 to add\n.*Summary\n +app +local +created\n$/s);
  expect(stderr).not.toContain('CREATE_');
  expect((await run('plan app --exit-code')).status).toBe(0);
  const diff = await run('diff app -f app -m Name:b --exit-code --markdown');
  expect(diff).toMatchObject({ status: 3, stdout: expect.stringContaining('```diff') });
  expect(await run('destroy --all --yes')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--allow-data-loss Files'),
  });
  expect((await run('destroy --all --yes --allow-data-loss Files')).status).toBe(0);
});
