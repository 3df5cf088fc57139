// Times the commands that people wait for, beside peers that do the same work.
// Usage: npm run bench [-- --runs 5 --node PATH --cfn-lint PATH --only PATTERN]
import { deepStrictEqual, equal } from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { keptIn, stopKept } from './kept.js';
import { type Contender, measure } from './measure.js';
import { checkPairs, PAIRS, PAIRS_JSON, pairsTemplate, projectIn, templateOf } from './projects.js';
import { measureWatch } from './watch.js';

const { values, positionals } = parseArgs({
  options: {
    runs: { type: 'string' },
    node: { type: 'string', default: process.execPath },
    'cfn-lint': { type: 'string', default: 'cfn-lint' },
    only: { type: 'string', default: '' },
  },
  allowPositionals: true,
});
const runs = Number(values.runs ?? positionals[0] ?? 5);
if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number, at least 1');
const node = basename(values.node) === values.node ? values.node : resolve(values.node);
const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim();

const checkout = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
process.env.SFN_CACHE_DIR = join(scratch, 'cache');
process.env.SFN_KEEP_VALIDATOR = '0';
delete process.env.CDK_VALIDATION;
const [warmCache, coldCache] = [join(scratch, 'warm'), join(scratch, 'cold')];
// Ctrl-C then fails the process that is being timed, and the kept validator is stopped on the way out.
process.on('SIGINT', () => {});

const MAIN = { 'main.ts': pairsTemplate() };
// No queue lets its topic send to it. That is still looked for, but 240 warnings are not printed.
const SUPPRESS = ['--suppress', 'missing-permission'];
const COMMANDS = {
  print: { args: ['print', 'main'], check: checkPairs },
  // A validator that failed to run would leave a warning here.
  validate: {
    args: ['validate', 'main', '--json', ...SUPPRESS],
    check: (output: string) => deepStrictEqual(JSON.parse(output), []),
  },
  plan: {
    args: ['plan', 'app', '--file', 'main', '--location', 'local', '--json', ...SUPPRESS],
    check: (output: string) => equal(JSON.parse(output).changes.length, PAIRS * 2),
  },
};

function sfn(name: string, command: keyof typeof COMMANDS, files: Record<string, string> = MAIN): Contender {
  const { args, check } = COMMANDS[command];
  return { name, cwd: projectIn(scratch, files), args: [join(checkout, 'dist/cli/sfn.cjs'), ...args], check };
}

let edit = 100;

/** Before each run, the template is written with a number that no template has had yet. */
function edited(contender: Contender, source: (edit: number) => string): Contender {
  const file = join(contender.cwd ?? '', 'sparkleformation/main.ts');
  return { ...contender, prepare: () => writeFileSync(file, source(edit++)) };
}

function keeping(contender: Contender, cache: string): Contender {
  return { ...contender, env: { SFN_CACHE_DIR: cache, SFN_KEEP_VALIDATOR: '600' } };
}

/** All of its runs, but for the first and untimed one, must be served by the same validator. */
function warm(contender: Contender): Contender {
  let first: number | undefined;
  const finish = (): void => {
    const pid = keptIn(warmCache);
    first ??= pid;
    if (pid === undefined || pid !== first) throw new Error(`${contender.name}: the validator was not kept`);
  };
  return { ...keeping(contender, warmCache), finish };
}

/** Each run finds no validator, and starts one to keep. */
function cold(contender: Contender): Contender {
  return { ...keeping(contender, coldCache), finish: () => stopKept(coldCache) };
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

writeFileSync(join(scratch, 'pairs.json'), PAIRS_JSON);

// With `strict`, the plan fails if the validator did not run.
const STRICT = { ...MAIN, '../.sfn': 'strict: true' };
const validating = (when: string): Contender =>
  edited(sfn(`\`sfn validate\` after an edit${when}`, 'validate'), pairsTemplate);
const planning = (when: string): Contender =>
  edited(sfn(`\`sfn plan --location local\` after an edit${when}`, 'plan', STRICT), pairsTemplate);

const print = sfn('`sfn print`', 'print');
const afterEdit = warm(validating(', validator kept'));
const planAfterEdit = warm(planning(', validator kept'));
const firstRun = cold(validating(', first run'));
const cdk = peer('The CDK', 'cdk');
// It exits with 0 only if it finds nothing.
const cfnLint = { name: 'cfn-lint', program: values['cfn-lint'], args: [join(scratch, 'pairs.json')] };
const WATCH = { name: "`sfn validate --watch`, from saving the example's network to its findings", args: [] };

const COMPARISONS: [ours: Contender, theirs: Contender, bar?: number][] = [
  [print, peer('The CDK with `CDK_VALIDATION=false`', 'cdk', { CDK_VALIDATION: 'false' }), 3],
  [print, peer('cloudfriend', 'cloudfriend'), 1],
  [afterEdit, cdk, 10],
  [afterEdit, cfnLint],
  [firstRun, cdk],
  [firstRun, cfnLint],
  [validating(', no validator kept'), cdk, 1.3],
  [planAfterEdit, cdk, 10],
  [cold(planning(', first run')), cdk],
  [sfn('`sfn validate`, unchanged', 'validate'), cdk, 15],
  [sfn('`sfn plan --location local`, unchanged', 'plan', STRICT), cdk, 8],
  [WATCH, cdk, 15],
];
const OTHERS: Contender[] = [
  { name: 'Node with an empty file', args: [join(scratch, 'empty.cjs')] },
  edited(sfn('`sfn print` after an edit', 'print'), (edit) => `${pairsTemplate()}export const edit = ${edit};\n`),
  sfn('`sfn print`, beside 500 unrelated templates', 'print', { ...MAIN, ...unrelated }),
  nested(10),
  nested(100),
  peer('cloudform', 'cloudform'),
  warm(edited(sfn('`sfn validate` after an edit, validator kept, one resource', 'validate'), oneQueue)),
];

const shown = (time: number): string => (time < 1000 ? `${time.toFixed(0)} ms` : `${(time / 1000).toFixed(2)} s`);
const size = (megabytes: number = Number.NaN): string => (Number.isNaN(megabytes) ? '' : `${megabytes.toFixed(0)} MB`);

try {
  const isWanted = ({ name }: Contender): boolean => new RegExp(values.only, 'i').test(name);
  const lintVersion = spawnSync(cfnLint.program, ['--version'], { encoding: 'utf8' }).stdout?.trim();
  const rows = COMPARISONS.filter(([ours, theirs]) => isWanted(ours) && (theirs !== cfnLint || lintVersion));
  const contenders = new Set([
    ...rows.map(([ours]) => ours),
    ...rows.map(([, theirs]) => theirs),
    ...OTHERS.filter(isWanted),
  ]);
  if (contenders.size === 0) throw new Error(`--only ${values.only} matches no row`);
  const watches = contenders.delete(WATCH);
  const results = measure([...contenders], runs, node);
  const watch = watches ? await measureWatch(node, checkout, scratch, runs) : Number.NaN;
  const time = (contender: Contender): number => results.get(contender)?.milliseconds ?? watch;

  const machine = `${cpus().length} × ${cpus()[0]?.model}`;
  console.log(`Node ${version}, ${lintVersion || 'cfn-lint not found'}, ${machine}; the median of ${runs} runs\n`);
  console.log('| Command | Ours | Against | Theirs | Ratio | Bar | Met |\n|---|---|---|---|---|---|---|');
  for (const [ours, theirs, bar] of rows) {
    const ratio = time(theirs) / time(ours);
    // Rounded down, so that a ratio never seems to reach a bar that it missed.
    const cells = [shown(time(ours)), theirs.name, shown(time(theirs)), `${Math.floor(ratio * 100) / 100}x`];
    const verdict = bar === undefined ? ['', ''] : [`${bar}x`, ratio >= bar ? 'yes' : 'NO'];
    console.log(`| ${[ours.name, ...cells, ...verdict].join(' | ')} |`);
  }
  console.log('\n| Process | Time | Peak memory |\n|---|---|---|');
  for (const [{ name }, { milliseconds, megabytes }] of results) {
    console.log(`| ${name} | ${shown(milliseconds)} | ${size(megabytes)} |`);
  }
  const keptMegabytes = stopKept(warmCache);
  if (keptMegabytes) console.log(`| The kept validator | | ${size(keptMegabytes)} |`);
} finally {
  stopKept(warmCache);
  rmSync(scratch, { recursive: true, force: true });
}
