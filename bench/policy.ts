// Times local plans of a small and a large policy, and fails if the time grows faster than the policy.
// Usage: npm run bench:policy [-- ROUNDS]
import { match } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Contender, measure } from './measure.js';

const [SMALL, LARGE] = [200, 2000];
const rounds = Number(process.argv[2] ?? 5);
const entry = fileURLToPath(new URL('../dist/cli/sfn.cjs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
process.env.SFN_CACHE_DIR = join(scratch, 'cache');

type Statement = { Effect: string; Action: string[]; Resource: string };

const moved = (statement: Statement): Statement => ({ ...statement, Resource: `${statement.Resource}.new` });

/** Each makes the new policy from the deployed one. */
const EDITS: Readonly<Record<string, (statements: Statement[]) => Statement[]>> = {
  changed: (statements) => statements.map(moved),
  reordered: (statements) => statements.toReversed(),
  inserted: (statements) => statements.flatMap((statement) => [statement, moved(statement)]),
};

function templateOf(Statement: Statement[]): string {
  const Policy = { Type: 'AWS::IAM::ManagedPolicy', Properties: { PolicyDocument: { Statement } } };
  return JSON.stringify({ Resources: { Policy } }, null, 1);
}

/** One deployed policy, and a plan for each edit of it. */
function contendersFor(size: number): Contender[] {
  const statements = Array.from({ length: size }, (_, at) => ({
    Effect: 'Allow',
    Action: ['s3:GetObject', 's3:PutObject', 's3:List*'],
    Resource: `arn:aws:s3:::files-${at}/data`,
  }));
  const cwd = mkdtempSync(join(scratch, 'project-'));
  mkdirSync(join(cwd, 'sparkleformation'));
  writeFileSync(join(cwd, '.sfn'), 'location: local\nvalidate: false\n');
  writeFileSync(join(cwd, 'sparkleformation/old.json'), templateOf(statements));
  execFileSync(process.execPath, [entry, 'create', 'app', '--file', 'old', '--yes', '--quiet'], {
    cwd,
    stdio: 'ignore',
  });
  return Object.entries(EDITS).map(([name, edit]) => {
    writeFileSync(join(cwd, `sparkleformation/${name}.json`), templateOf(edit(statements)));
    const check = (output: string): void => match(output, /modify +Policy/);
    return { name, cwd, args: [entry, 'plan', 'app', '--file', name], check };
  });
}

try {
  const [small, large] = [contendersFor(SMALL), contendersFor(LARGE)];
  const results = measure([...small, ...large], rounds);
  const secondsOf = (contender?: Contender): number =>
    ((contender && results.get(contender)?.milliseconds) ?? 0) / 1000;
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; the median of ${rounds} rounds\n`);
  console.log(`| Statements | ${SMALL} | ${LARGE} | Ratio |\n|---|---|---|---|`);
  for (const [at, { name }] of small.entries()) {
    const [few, many] = [secondsOf(small[at]), secondsOf(large[at])];
    console.log(`| ${name} | ${few.toFixed(2)} s | ${many.toFixed(2)} s | ${(many / few).toFixed(1)} |`);
    if (many / few > LARGE / SMALL) process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
