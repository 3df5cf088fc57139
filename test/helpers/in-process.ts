import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { format } from 'node:util';
import { tellFailure } from '../../src/cli/exit.js';
import { runProgram } from '../../src/cli/program.js';

/** Variables that are read once, when a process starts or first needs them. */
const READ_ONCE = ['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS', 'SFN_CACHE_DIR'];

/** A process has one working folder and one environment, so commands take turns. */
let queue: Promise<unknown> = Promise.resolve();

export function runInProcess(cwd: string, args: string[], env: Record<string, string>) {
  const fixed = READ_ONCE.find((name) => name in env);
  if (fixed) throw new Error(`${fixed} has no effect in this process: use spawnSfn`);
  const result = queue.then(() => run(cwd, args, env));
  queue = result.catch(() => {});
  return result;
}

async function run(cwd: string, args: string[], env: Record<string, string>) {
  const output = { stdout: '', stderr: '' };
  const capture = (stream: keyof typeof output) => (text, encoding?, done?) => {
    output[stream] += text;
    (typeof encoding === 'function' ? encoding : done)?.();
    return true;
  };
  const log = (...values) => capture('stderr')(`${format(...values)}\n`);
  const { writeSync } = fs;
  const previousFolder = process.cwd();
  process.chdir(cwd);
  const restorers = [
    replace(process, { argv: [process.execPath, 'sfn', ...args] }),
    replace(process.env, env),
    replace(process.stdout, { write: capture('stdout') }),
    replace(process.stderr, { write: capture('stderr') }),
    replace(console, { log, info: log, debug: log, warn: log, error: log }),
    // The command writes its data straight to the descriptor.
    replace(fs, {
      writeSync: (descriptor, data, ...rest) =>
        descriptor === 1 ? capture('stdout')(data) && Buffer.byteLength(data) : writeSync(descriptor, data, ...rest),
    }),
  ];
  syncBuiltinESMExports();
  try {
    const status = await runProgram(args).catch(tellFailure);
    return { status, ...output };
  } finally {
    for (const restore of restorers) restore();
    syncBuiltinESMExports();
    process.chdir(previousFolder);
  }
}

/** Sets some properties of an object, and gives a function that puts the old ones back. */
function replace(target: object, values: object) {
  const before = Object.keys(values).map((key) => [key, Object.hasOwn(target, key), target[key]] as const);
  Object.assign(target, values);
  return () => {
    for (const [key, existed, value] of before) {
      if (existed) target[key] = value;
      else delete target[key];
    }
  };
}
