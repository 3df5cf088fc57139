// Times a local plan in which every statement of a growing policy changes. Usage: npm run bench:policy [-- ROUNDS]
import { equal } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Contender, measure } from './measure.js';

const SIZES = [200, 2000];
const rounds = Number(process.argv[2] ?? 5);
const entry = fileURLToPath(new URL('../dist/cli/sfn.cjs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
process.env.SFN_CACHE_DIR = join(scratch, 'cache');

function templateOf(size: number, folder: string): string {
  const Statement = Array.from({ length: size }, (_, at) => ({
    Effect: 'Allow',
    Action: ['s3:GetObject', 's3:PutObject', 's3:List*'],
    Resource: `arn:aws:s3:::files-${at}/${folder}/*`,
  }));
  const Policy = { Type: 'AWS::IAM::ManagedPolicy', Properties: { PolicyDocument: { Statement } } };
  return JSON.stringify({ Resources: { Policy } }, null, 1);
}

function contenderFor(size: number): Contender {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  mkdirSync(join(cwd, 'sparkleformation'));
  writeFileSync(join(cwd, '.sfn'), 'location: local\nvalidate: false\n');
  for (const name of ['old', 'new']) writeFileSync(join(cwd, `sparkleformation/${name}.json`), templateOf(size, name));
  execFileSync(process.execPath, [entry, 'create', 'app', '--file', 'old', '--yes', '--quiet'], {
    cwd,
    stdio: 'ignore',
  });
  return {
    name: String(size),
    cwd,
    args: [entry, 'plan', 'app', '--file', 'new'],
    check: (output) => equal(output.includes(`files-${size - 1}/new/*`), true),
  };
}

try {
  const contenders = SIZES.map(contenderFor);
  const results = measure(contenders, rounds);
  const times = contenders.map((contender) => results.get(contender)?.milliseconds ?? 0);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; the median of ${rounds} rounds\n`);
  console.log('| Statements | Time | Against the first |\n|---|---|---|');
  for (const [at, time] of times.entries())
    console.log(`| ${SIZES[at]} | ${(time / 1000).toFixed(2)} s | ${(time / Number(times[0])).toFixed(1)} times |`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
