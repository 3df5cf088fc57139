// Packages 200 MB in 5,000 files twice, against an S3 on a loopback port. Usage: npm run bench:assets
import { equal, ok } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const FILES = 5000;
const MEGABYTE = 1024 * 1024;
const FILE_BYTES = Math.ceil((200 * MEGABYTE) / FILES);
const MEMORY_LIMIT = 300;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
const stored = new Set<string>();
let received = 0;

/** It counts the bytes that it is sent, and keeps only the keys. */
const server = createServer(async (request, response) => {
  for await (const chunk of request) received += (chunk as Buffer).length;
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
  if (request.method === 'HEAD') response.statusCode = stored.has(pathname) ? 200 : 404;
  if (request.method === 'POST' && searchParams.has('uploadId')) stored.add(pathname);
  response.setHeader('etag', '"part"').end('<Result><UploadId>one</UploadId></Result>');
});

function write(name: string, content: string | Buffer): void {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), content);
}

function makeProject(): void {
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const bucket = { nestingBucket: 'bench', bucketOwner: '123456789012', bucketRegion: 'us-east-1' };
  const bench = { region: 'us-east-1', endpoint, accessKeyId: 'fake', secretAccessKey: 'fake', ...bucket };
  write('.sfn', JSON.stringify({ location: 'bench', locations: { bench } }));
  write(
    'sparkleformation/main.yaml',
    'Resources: { Api: { Type: AWS::Lambda::Function, Properties: { Code: ../code } } }',
  );
  // Random bytes do not compress, so the whole 200 MB is uploaded.
  for (let index = 0; index < FILES; index++) write(`code/${index % 50}/${index}.bin`, randomBytes(FILE_BYTES));
}

async function run(name: string, env: NodeJS.ProcessEnv = {}): Promise<{ uploaded: number; peak: number }> {
  received = 0;
  const start = performance.now();
  const args = ['--require', here('peak-memory.cjs'), here('../dist/cli/sfn.cjs'), 'package', 'main'];
  const child = spawn(process.execPath, args, {
    cwd: scratch,
    env: { ...process.env, SFN_CACHE_DIR: join(scratch, 'cache'), ...env },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  const output = [text(child.stdio[2] as Readable), text(child.stdio[3] as Readable)] as const;
  const [[status], errors, kilobytes] = await Promise.all([once(child, 'close'), ...output]);
  equal(status, 0, errors);
  const seconds = (performance.now() - start) / 1000;
  const [peak, uploaded] = [Number(kilobytes) / 1024, received / MEGABYTE];
  console.log(`| ${name} | ${seconds.toFixed(1)} s | ${peak.toFixed(0)} MB | ${uploaded.toFixed(0)} MB |`);
  return { uploaded, peak };
}

try {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  makeProject();
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n`);
  console.log('| Run | Time | Peak memory | Uploaded |\n|---|---|---|---|');
  const first = await run('First');
  // An archive is written to the temporary folder, so this run would fail if it made one.
  const nowhere = join(scratch, '.sfn', 'no-such-folder');
  const second = await run('Second', { TMPDIR: nowhere, TEMP: nowhere });
  ok(first.uploaded >= 200, 'the first run did not upload everything');
  equal(second.uploaded, 0, 'the second run uploaded something');
  ok(Math.max(first.peak, second.peak) < MEMORY_LIMIT, `a run needed ${MEMORY_LIMIT} MB or more`);
} finally {
  server.close();
  rmSync(scratch, { recursive: true, force: true });
}
