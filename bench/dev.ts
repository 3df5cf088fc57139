// Times `sfn dev` from the save of a bundled function's file to the calls that upload it and give it to Lambda.
// It runs on moto, which must be installed. Usage: npm run bench:dev [-- SAVES]
import { ok } from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { cpus, devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';

const SAVES = Number(process.argv[2] ?? 20);
const LIMIT_MILLISECONDS = 300;
const TEMPLATE = `import { template } from 'sparkleformation';

export default template((t) => {
  const statement = [{ effect: 'Allow', principal: { service: 'lambda.amazonaws.com' }, action: 'sts:AssumeRole' }];
  const role = t.dynamic('iam_role', 'api', { assumeRolePolicyDocument: { version: '2012-10-17', statement } });
  t.dynamic('sqs_queue', 'jobs');
  const code = t.asset('../api.ts', { bundle: true });
  t.dynamic('lambda_function', 'api', { code, runtime: 'nodejs22.x', handler: 'index.handler', role: t.attr(role, 'arn') });
});
`;

const entry = fileURLToPath(new URL('../dist/cli/sfn.cjs', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
const save = (count: number): void =>
  writeFileSync(join(scratch, 'api.ts'), `export const handler = async () => ${count};`);
const seen = new EventEmitter();
const next = async (event: string): Promise<unknown> =>
  (await once(seen, event, { signal: AbortSignal.timeout(180_000) }))[0];
const children: ChildProcess[] = [];
let moto = '';

/** Notes when each call arrives, and passes it on to moto. */
const proxy = createServer((request, response) => {
  const { method, url = '', headers } = request;
  if (method === 'PUT') seen.emit(url.endsWith('/code') ? 'lambda' : 'upload', performance.now());
  const passed = forward(moto + url, { method, headers }, (reply) =>
    reply.pipe(response.writeHead(reply.statusCode ?? 500, reply.headers)),
  );
  request.pipe(passed.on('error', () => response.destroy()));
});

function start(program: string, args: readonly string[], onLine: (line: string) => void): void {
  const offline = { AWS_EC2_METADATA_DISABLED: 'true', AWS_CONFIG_FILE: devNull, AWS_SHARED_CREDENTIALS_FILE: devNull };
  const env = { ...process.env, ...offline, SFN_CACHE_DIR: join(scratch, 'cache') };
  const child = spawn(program, args, { cwd: scratch, env, stdio: ['ignore', 'ignore', 'pipe'] });
  children.push(child.on('error', (error) => seen.emit('error', error)));
  createInterface(child.stderr as Readable).on('line', onLine);
}

try {
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  start('moto_server', ['-H', '127.0.0.1', '-p', '0'], (line) => {
    const [, address] = /Running on (http:[/\d.:]+)/.exec(line) ?? [];
    if (address) seen.emit('moto', address);
  });
  moto = String(await next('moto'));
  await fetch(`${moto}/bench`, { method: 'PUT' });
  const endpoint = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const bench = {
    region: 'us-east-1',
    endpoint,
    accessKeyId: 'fake',
    secretAccessKey: 'fake',
    nestingBucket: 'bench',
    development: true,
  };
  mkdirSync(join(scratch, 'sparkleformation'));
  writeFileSync(join(scratch, 'sparkleformation/main.ts'), TEMPLATE);
  writeFileSync(join(scratch, '.sfn'), JSON.stringify({ location: 'bench', locations: { bench } }));
  save(0);
  start(process.execPath, [entry, 'dev', 'app', '--file', 'main', '--yes', '--no-validate'], (line) => {
    if (line.startsWith('error')) seen.emit('error', new Error(line));
    if (line.startsWith('watching')) seen.emit('watching');
  });
  await next('watching');

  const times: [number[], number[]] = [[], []];
  for (let count = 1; count <= SAVES; count++) {
    const calls = Promise.all([next('upload'), next('lambda'), next('watching')]);
    const saved = performance.now();
    save(count);
    const arrivals = await calls;
    for (const [index, list] of times.entries()) list.push(Number(arrivals[index]) - saved);
  }
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${SAVES} saves\n`);
  console.log('| From the save to | Median | Slowest |\n|---|---|---|');
  const medians = ['PutObject', 'UpdateFunctionCode'].map((call, index) => {
    const sorted = times[index]?.sort((a, b) => a - b) ?? [];
    const median = sorted[sorted.length >> 1] ?? Number.NaN;
    console.log(`| ${call} | ${median.toFixed(0)} ms | ${sorted.at(-1)?.toFixed(0)} ms |`);
    return median;
  });
  ok(Math.max(...medians) < LIMIT_MILLISECONDS, `a save took ${LIMIT_MILLISECONDS} ms or more to reach Lambda`);
} finally {
  for (const child of children) child.kill();
  proxy.closeAllConnections();
  proxy.close();
  rmSync(scratch, { recursive: true, force: true });
}
