// Times the commands that people wait for, beside peers that do the same work.
// Usage: npm run bench [-- --runs 5 --node PATH]
import { deepStrictEqual, equal } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { type Contender, measure } from './measure.js';
import { checkPairs, PAIRS, pairsTemplate, projectIn, templateOf } from './projects.js';
import { measureWatch } from './watch.js';

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string' }, node: { type: 'string', default: process.execPath } },
  allowPositionals: true,
});
const runs = Number(values.runs ?? positionals[0] ?? 5);
if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number, at least 1');
const node = basename(values.node) === values.node ? values.node : resolve(values.node);
const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim();

const checkout = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
process.env.SFN_CACHE_DIR = join(scratch, 'cache');
delete process.env.CDK_VALIDATION;

const MAIN = { 'main.ts': pairsTemplate() };
const COMMANDS = {
  print: { args: ['print', 'main'], check: checkPairs },
  // A validator that failed to run would leave a warning here.
  validate: {
    args: ['validate', 'main', '--json'],
    check: (output: string) => deepStrictEqual(JSON.parse(output), []),
  },
  plan: {
    args: ['plan', 'app', '--file', 'main', '--location', 'local', '--json'],
    check: (output: string) => equal(JSON.parse(output).changes.length, PAIRS * 2),
  },
};

function sfn(name: string, command: keyof typeof COMMANDS, files: Record<string, string> = MAIN): Contender {
  const { args, check } = COMMANDS[command];
  return { name, cwd: projectIn(scratch, files), args: [join(checkout, 'dist/cli/sfn.cjs'), ...args], check };
}

/** Before each run, the template is written with a number that it has not had yet. */
function edited(contender: Contender, source: (edit: number) => string): Contender {
  let edit = 100;
  const file = join(contender.cwd ?? '', 'sparkleformation/main.ts');
  return { ...contender, prepare: () => writeFileSync(file, source(edit++)) };
}

function nested(stacks: number): Contender {
  const main = templateOf(`  for (let i = 0; i < ${stacks}; i++) t.nest('pairs', String(i));`);
  const name = `\`sfn print\`, ${(stacks * PAIRS * 2).toLocaleString('en')} resources in ${stacks} nested stacks`;
  return {
    ...sfn(name, 'print', { 'main.ts': main, 'pairs.ts': pairsTemplate() }),
    check(output): void {
      const children = Object.values<{ Properties: { Stack: object } }>(JSON.parse(output).Resources);
      equal(children.length, stacks);
      for (const child of children) checkPairs(JSON.stringify(child.Properties.Stack));
    },
  };
}

function peer(name: string, file: string, env?: Record<string, string>): Contender {
  return { name, args: [join(checkout, `bench/peers/${file}.cjs`), join(scratch, file)], env, check: checkPairs };
}

const oneQueue = (timeout: number): string =>
  templateOf(`  t.dynamic('queue', 'q', { visibilityTimeout: ${timeout} });`);
const unrelated = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`other_${i}.ts`, oneQueue(i)]));
writeFileSync(join(scratch, 'empty.cjs'), '');

const print = sfn('`sfn print`', 'print');
const afterEdit = edited(sfn('`sfn validate` after an edit', 'validate'), pairsTemplate);
const unchanged = sfn('`sfn validate`, unchanged', 'validate');
// With `strict`, the plan fails if the validator did not run.
const plan = sfn('`sfn plan --location local`, unchanged', 'plan', { ...MAIN, '../.sfn': 'strict: true' });
const cloudfriend = peer('cloudfriend', 'cloudfriend');
const cdkAlone = peer('The CDK with `CDK_VALIDATION=false`', 'cdk', { CDK_VALIDATION: 'false' });
const cdk = peer('The CDK', 'cdk');
const contenders: Contender[] = [
  { name: 'Node with an empty file', args: [join(scratch, 'empty.cjs')] },
  print,
  edited(sfn('`sfn print` after an edit', 'print'), (edit) => `${pairsTemplate()}export const edit = ${edit};\n`),
  sfn('`sfn print`, beside 500 unrelated templates', 'print', { ...MAIN, ...unrelated }),
  nested(10),
  nested(100),
  cloudfriend,
  peer('cloudform', 'cloudform'),
  cdkAlone,
  unchanged,
  plan,
  afterEdit,
  edited(sfn('`sfn validate` after an edit, one resource', 'validate'), oneQueue),
  cdk,
];

const shown = (time: number): string => (time < 1000 ? `${time.toFixed(0)} ms` : `${(time / 1000).toFixed(2)} s`);

try {
  const results = measure(contenders, runs, node);
  const watch = await measureWatch(node, checkout, scratch, runs);
  const time = (contender: Contender): number => results.get(contender)?.milliseconds ?? Number.NaN;
  const rows: [what: string, ours: number, theirs: Contender, bar: number][] = [
    ['`print`', time(print), cdkAlone, 3],
    ['`print`', time(print), cloudfriend, 1],
    ['`validate` after an edit', time(afterEdit), cdk, 1.3],
    ['`validate`, unchanged', time(unchanged), cdk, 15],
    ['`plan --location local`, unchanged', time(plan), cdk, 8],
    ["`validate --watch`, from saving the example's network to its findings", watch, cdk, 15],
  ];
  console.log(`Node ${version}, ${cpus().length} × ${cpus()[0]?.model}; the median of ${runs} runs\n`);
  console.log('| Command | Ours | Against | Theirs | Ratio | Bar | Met |\n|---|---|---|---|---|---|---|');
  for (const [what, ours, theirs, bar] of rows) {
    const ratio = time(theirs) / ours;
    // Rounded down, so that a ratio never seems to reach a bar that it missed.
    const cells = [shown(ours), theirs.name, shown(time(theirs)), `${Math.floor(ratio * 100) / 100}x`, `${bar}x`];
    console.log(`| ${what} | ${cells.join(' | ')} | ${ratio >= bar ? 'yes' : 'NO'} |`);
  }
  console.log('\n| Process | Time | Peak memory |\n|---|---|---|');
  for (const [{ name }, { milliseconds, megabytes }] of results) {
    console.log(`| ${name} | ${shown(milliseconds)} | ${megabytes.toFixed(0)} MB |`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
