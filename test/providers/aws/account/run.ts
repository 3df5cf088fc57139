// npm run test:aws -- PROFILE [--region REGION] [--clean PREFIX] [-t PATTERN]
// Runs the driver's contract tests in a real account. CONTRIBUTING.md says what that makes there.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { openAccount, PREFIX_PATTERN } from './account.js';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url));

async function main() {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { region: { type: 'string' }, clean: { type: 'string' }, only: { type: 'string', short: 't' } },
  });
  const [profile, ...others] = positionals;
  if (process.env.CI) throw new Error('these tests use a real account, and never run in CI');
  if (!profile || others.length > 0) throw new Error('name one AWS profile: npm run test:aws -- PROFILE');
  const prefix = values.clean ?? `sfn-test-${randomBytes(6).toString('hex')}`;
  if (!PREFIX_PATTERN.test(prefix)) throw new Error(`'${prefix}' is not the prefix of a run of these tests`);

  const account = await openAccount(profile, values.region, prefix);
  const { id, region, isEmulated } = account;
  const cleanAgain = `npm run test:aws -- ${profile} --region ${region} --clean ${prefix}`;
  console.log(`Account ${id}, ${region}. If this is killed, clean up with: ${cleanAgain}`);
  let tests: ReturnType<typeof spawn> | undefined;
  let isStopped = false;
  // An interruption stops the tests, and not the cleaning that follows them.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      isStopped = true;
      tests?.kill('SIGTERM');
    });
  }
  try {
    if (values.clean) return 0;
    await account.createBucket();
    if (isStopped) return 1;
    const filter = values.only ? ['-t', values.only] : [];
    const vitest = [local('../../../../node_modules/vitest/vitest.mjs'), 'run', '--root', local('.'), ...filter];
    const env = { ...process.env, SFN_TEST_ACCOUNT: JSON.stringify({ profile, region, prefix, isEmulated }) };
    tests = spawn(process.execPath, vitest, { env, stdio: ['ignore', 'inherit', 'inherit'] });
    const [status] = await once(tests, 'exit');
    return status === 0 && !isStopped ? 0 : 1;
  } finally {
    console.log(`Removing all that is named ${prefix}…`);
    await account.clean().catch((error) => {
      throw new Error(`${error.message}\nto try again: ${cleanAgain}`);
    });
    console.log('Nothing is left.');
  }
}

process.exitCode = await main().catch((error) => {
  console.error(`error  ${error.message}`);
  return 1;
});
