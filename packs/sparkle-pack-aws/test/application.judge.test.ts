import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { compileTemplate } from 'sparkleformation/testing';
import { expect, it } from 'vitest';
import { hasJudge } from '../../../test/helpers/has-judge.js';
import { cfnLint, startMoto } from '../../../test/helpers/judges.js';
import { everything, options } from './everything.js';

it.skipIf(!hasJudge('cfn-lint'))('cfn-lint finds nothing in the blocks', async () => {
  const { template } = await compileTemplate(everything, options);
  // Until it is uploaded, code is a local path.
  expect(cfnLint({ everything: template }).filter((finding) => !finding.includes(' W3002 '))).toEqual([]);
});

it.skipIf(!hasJudge('moto'))("a static_site's publisher does its work on moto", async () => {
  const script = fileURLToPath(new URL('test_publish_site.py', import.meta.url));
  const env = { ...process.env, AWS_ENDPOINT_URL: await startMoto(), AWS_DEFAULT_REGION: 'us-east-1' };
  const { stderr } = await promisify(execFile)('python3', ['-B', script], { env });
  expect(stderr).toMatch(/Ran [1-9]\d* tests[\s\S]*OK/);
});
