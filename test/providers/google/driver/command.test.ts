import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as driver from '../../../../src/providers/google/driver/index.js';
import { project, sfn, templateFile } from '../../../helpers/project.js';
import { pollQuickly } from '../../polling.js';
import { startGoogle } from './server/index.js';

const GOOGLE = "{ provider: 'google', compileParameters: { copies: { type: 'number', default: 1 } } }";
const files = {
  'sparkleformation/store.ts': templateFile(
    `t.parameters.password = { noEcho: true };
    t.resource('user', 'sqladmin.v1beta4.user', { password: t.ref('password') });
    t.outputs.copies.value = t.state('copies');`,
    GOOGLE,
  ),
  'sparkleformation/shop.ts': templateFile(
    `t.parameters({ password: { noEcho: true }, label: { default: 'one' } });
    t.dynamic('v1_bucket', 'assets', { sparkleUnique: true, labels: { label: t.ref('label') } });
    t.outputs({ label: { value: t.ref('label') }, copies: { value: t.stackOutput(t.nest('store'), 'copies') } });`,
    "{ provider: 'google' }",
  ),
};

it.each(['cloud', 'local'])('takes a stack through its life with the command, in the location %s', async (location) => {
  pollQuickly(driver);
  const { endpoint, keyFile } = await startGoogle();
  const locations = { cloud: { provider: 'google', project: 'demo', endpoint, key_file: keyFile } };
  const folder = project({ ...files, '.sfn': JSON.stringify({ location, locations }) });
  const run = async (line: string) => {
    const result = await sfn(folder, line.split(' '));
    expect(result.status, result.stderr).toBe(0);
    expect(result.stdout + result.stderr).not.toContain('tulip-7741');
    expect(result.stderr.match(/ended support/g) ?? []).toHaveLength(location === 'cloud' ? 1 : 0);
    return result.stdout;
  };
  await run('create shop --file shop -m password:tulip-7741 -o store__copies:3 --yes');
  await run('plan shop --file shop -m label:0123 --plan-name next');
  const saved = readdirSync(join(folder, '.sfn-state'), { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  const texts = saved.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')).join();
  expect([texts.includes('0123'), texts.includes('tulip-7741')]).toEqual([true, false]);
  await run('realize shop --plan-name next --yes');
  expect(JSON.parse(await run('describe shop --json'))).toMatchObject({
    parameters: { password: '****' },
    outputs: { label: '0123', copies: 3 },
  });
  await run('destroy shop --yes');
});
