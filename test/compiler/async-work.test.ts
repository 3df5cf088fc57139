// AsyncWork reads what Node does not document: the names of its async resources, and `hasRef`, `fd`, `ondone` and
// `buffer` on them. Each kind of work is started for real here, so that a Node that changes one of those fails.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { checkout, project } from '../helpers/project.js';

/** Set it to a list of other Node binaries, separated as in PATH, to try those instead. */
const NODES = process.env.SFN_TEST_NODES?.split(process.platform === 'win32' ? ';' : ':') ?? [process.execPath];

/** Code that calls `done` when its work has ended, and the kinds that must be pending as soon as it has started. */
const WORK = {
  'setTimeout(done, 1)': ['timer'],
  'setImmediate(done)': ['timer'],
  'const timer = setInterval(() => done(clearInterval(timer)), 1)': ['interval'],
  'setTimeout(() => {}, 60_000).unref(); done()': [],
  'process.nextTick(done)': ['request'],
  'queueMicrotask(done)': ['request'],
  "fs.stat('.', done)": ['request'],
  "fs.promises.stat('.').then(done)": ['promise', 'request'],
  '(async () => done(await null))()': ['promise'],
  'crypto.randomBytes(8, done)': ['request'],
  "crypto.pbkdf2('a', 'b', 1, 8, 'sha256', done)": ['request'],
  "crypto.pbkdf2Sync('a', 'b', 1, 8, 'sha256'); done()": [],
  "zlib.createGzip().write('a', done)": ['request'],
  "globalThis.stream = zlib.createGzip(); zlib.gzipSync('a'); done()": [],
  "child_process.spawn(process.execPath, ['-v'], { stdio: 'ignore' }).on('close', done)": ['process'],
  "new worker_threads.Worker('', { eval: true }).on('exit', done)": ['process'],
  'const server = net.createServer().listen(socket, () => server.close(done))': ['connection'],
  // The first use of a standard stream opens it, here as a pipe.
  'process.stderr; done()': [],
};

const PROGRAM = `const { AsyncWork } = require('./lib/compose/async-work.cjs');
const [fs, crypto, zlib, net, child_process, worker_threads] =
  ['fs', 'crypto', 'zlib', 'net', 'child_process', 'worker_threads'].map(require);
const socket = process.platform === 'win32' ? 0 : 'socket';
async function observe(start) {
  let owner;
  const work = new AsyncWork(() => owner);
  const kinds = () => [...new Set(work.pending().map(({ kind }) => kind))].sort();
  return work.during(async () => {
    let atStart;
    await new Promise((done) => {
      owner = 'test';
      start(done);
      owner = undefined;
      atStart = kinds();
    });
    for (let turn = 0; turn < 500 && kinds().length > 0; turn++) await new Promise((next) => setTimeout(next, 2));
    return { atStart, atEnd: kinds() };
  });
}
(async () => {
  const seen = [];
  for (const start of [${Object.keys(WORK).map((code) => `(done) => { ${code} }`)}]) seen.push(await observe(start));
  console.log(JSON.stringify(seen));
})();`;

it.for(NODES)('sees each kind of work start and end under %s', async (node) => {
  const cwd = project({ 'program.cjs': PROGRAM });
  buildSync({
    entryPoints: [join(checkout, 'src/compiler/compose/async-work.ts')],
    outfile: join(cwd, 'lib/compose/async-work.cjs'),
    bundle: true,
    platform: 'node',
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename);" },
  });
  const seen = JSON.parse((await promisify(execFile)(node, ['program.cjs'], { cwd })).stdout);
  const byCode = (value) => Object.fromEntries(Object.keys(WORK).map((code, at) => [code, value(code, at)]));
  // Node may add ticks of its own to work that it has begun.
  const expected = (code) => (WORK[code].length > 0 ? expect.arrayContaining(WORK[code]) : []);
  expect(byCode((_, at) => seen[at])).toEqual(byCode((code) => ({ atStart: expected(code), atEnd: [] })));
});
