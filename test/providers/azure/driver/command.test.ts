import { expect, it } from 'vitest';
import * as driver from '../../../../src/providers/azure/driver/index.js';
import { project, sfn, templateFile } from '../../../helpers/project.js';
import { pollQuickly } from '../../polling.js';
import { azure } from './support.js';

const main = templateFile(
  `t.parameters.token = { noEcho: true };
  t.parameters.fail = { default: '' };
  t.parameters.region = { default: t.fn.resourceGroup().location };
  t.dynamic('deployment_scripts', 'first', { location: t.ref('region'), password: t.ref('token'), fail: t.ref('fail') });
  t.outputs.where.value = t.ref('region');`,
  "{ provider: 'azure' }",
);

it('runs a stack from the command line, and asks for its secret again', async () => {
  pollQuickly(driver);
  const { settings, cloud } = await azure();
  const folder = project({
    'sparkleformation/main.ts': main,
    '.sfn': JSON.stringify({ location: 'test', locations: { test: { provider: 'azure', ...settings } } }),
  });
  const run = (line: string) => sfn(folder, line.split(' '));

  expect(await run('create app -f main -y -d -m token:tulip')).toMatchObject({ status: 0 });
  expect(JSON.parse((await run('describe app --json')).stdout)).toMatchObject({
    provider: 'azure',
    parameters: { token: '****' },
    outputs: { where: 'eastus' },
  });
  expect(await run('update app -f main -y -d')).toMatchObject({ status: 1, stderr: expect.stringContaining('token') });
  const failed = await run('update app -f main -y -d -m token:tulip -m fail:full');
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining('QuotaExceeded: full') });
  expect(failed.stderr).not.toContain('tulip');
  expect(await run('destroy app -y')).toMatchObject({ status: 0 });
  expect(cloud.resources.size).toBe(0);
}, 60_000);
