// Zips many small files and 200 MB of large ones, beside Python's zipfile and zip. Then it packages the large ones twice,
// against an S3 on a loopback port. Usage: npm run bench:assets [-- SHARE], where a share of 0.1 uses a tenth of the files.
import { equal, ok } from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const SHARE = Number(process.argv[2] ?? 1);
const MEGABYTE = 1024 * 1024;
const MEMORY_LIMIT = 200;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const SFN = [process.execPath, here('../dist/cli/sfn.cjs')];
const ZIPFILE = `import os, sys, zipfile
with zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_DEFLATED) as archive:
    for folder, _, names in os.walk(sys.argv[2]):
        for name in names: archive.write(os.path.join(folder, name))`;
/** Runs any program, and prints its wall time, processor time and peak memory. */
const MEASURE = `import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.monotonic() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024 ** (2 if sys.platform == 'darwin' else 1))`;
// A version manager's wrapper would add its own start to Python's time.
const PYTHON = execFileSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).trim();

const CODE = Buffer.concat(
  readdirSync(here('../node_modules/prettier/plugins')).map((name) =>
    readFileSync(here(`../node_modules/prettier/plugins/${name}`)),
  ),
);
const PROGRAM = readFileSync(process.execPath);
const slice = (from: Buffer, index: number, bytes: number): Buffer =>
  from.subarray((index * 104_729) % (from.length - bytes)).subarray(0, bytes);

/** Each has the peer that it is held to, and the most that it may take in that peer's time. */
const FOLDERS = [
  {
    name: 'small',
    files: 20_000,
    peer: 'zipfile',
    limit: 2,
    content: (index: number) => slice(CODE, index, 100 + ((index * 37) % 3000)),
  },
  {
    name: 'large',
    files: 201,
    peer: 'zip',
    limit: 1.5,
    // A third each of source code, machine code, and data that does not compress.
    content: (index: number) =>
      index % 3 === 2 ? randomBytes(MEGABYTE) : slice(index % 3 ? PROGRAM : CODE, index * 7, MEGABYTE),
  },
];

const scratch = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
const stored = new Set<string>();
const misses: string[] = [];
let received = 0;

/** It counts the bytes that it is sent, and keeps only the keys. */
const server = createServer(async (request, response) => {
  for await (const chunk of request) received += (chunk as Buffer).length;
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
  if (request.method === 'HEAD') response.statusCode = stored.has(pathname) ? 200 : 404;
  else stored.add(pathname);
  const root = searchParams.has('uploads') ? 'InitiateMultipartUploadResult' : 'CompleteMultipartUploadResult';
  const bodies: Record<string, string> = {
    GET: '<ServerSideEncryptionConfiguration><Rule/></ServerSideEncryptionConfiguration>',
    POST: `<${root}><UploadId>one</UploadId><ETag>"whole"</ETag></${root}>`,
  };
  response
    .setHeader('etag', '"part"')
    .setHeader('x-amz-request-id', '1')
    .end(bodies[request.method ?? '']);
});

function write(name: string, content: string | Buffer): void {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), content);
}

async function measure(
  command: readonly string[],
  more: NodeJS.ProcessEnv = {},
): Promise<{ seconds: number; cells: string }> {
  const env = { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', SFN_CACHE_DIR: join(scratch, 'cache'), ...more };
  const child = spawn(PYTHON, ['-c', MEASURE, ...command], { cwd: scratch, env });
  const [[status], output, errors] = await Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]);
  equal(status, 0, errors);
  const [seconds = 0, cpu = 0, peak = 0] = output.split(' ').map(Number);
  if (command[0] === SFN[0] && peak >= MEMORY_LIMIT)
    misses.push(`sfn ${command.slice(2).join(' ')} needed ${peak.toFixed(0)} MB`);
  return { seconds, cells: `${seconds.toFixed(1)} s | ${cpu.toFixed(1)} s | ${peak.toFixed(0)} MB` };
}

async function compare({ name, files, peer, limit, content }: (typeof FOLDERS)[number]): Promise<void> {
  const count = Math.ceil(files * SHARE);
  for (let index = 0; index < count; index++) write(`${name}/${index % 50}/${index}.js`, content(index));
  const body = `t.resource('api', 'AWS::Lambda::Function', { code: t.asset('../${name}') });`;
  write(
    `sparkleformation/${name}.ts`,
    `import { template } from 'sparkleformation';\nexport default template((t) => { ${body} });`,
  );
  // This fills the cache of compiled templates, which holds nothing of the asset.
  await measure([...SFN, 'print', name]);
  const commands = {
    sfn: [...SFN, 'print', name, '--output-dir', 'out'],
    zipfile: [PYTHON, '-c', ZIPFILE, 'out/assets/a.zip', name],
    zip: ['zip', '-qr', 'out/assets/a.zip', name],
  };
  const times: Record<string, number> = {};
  for (const [tool, command] of Object.entries(commands)) {
    const folder = join(scratch, 'out/assets');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const { seconds, cells } = await measure(command);
    const archive = join(folder, readdirSync(folder)[0] ?? '');
    if (tool === 'sfn') execFileSync('unzip', ['-tqq', archive]);
    console.log(
      `| ${count} ${name} files | ${tool} | ${cells} | ${(statSync(archive).size / MEGABYTE).toFixed(1)} MB |`,
    );
    times[tool] = seconds;
  }
  const ratio = (times.sfn ?? 0) / (times[peer] ?? 0);
  console.log(`| | sfn ÷ ${peer} | ${ratio.toFixed(2)} | | | |`);
  if (SHARE >= 1 && ratio > limit) misses.push(`${name} files took more than ${limit} times as long as with ${peer}`);
}

async function upload(run: string, env?: NodeJS.ProcessEnv): Promise<number> {
  received = 0;
  const { cells } = await measure([...SFN, 'package', 'large'], env);
  console.log(`| ${run} upload | sfn | ${cells} | ${(received / MEGABYTE).toFixed(1)} MB |`);
  return received;
}

try {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const bucket = { nestingBucket: 'bench', bucketOwner: '123456789012', bucketRegion: 'us-east-1' };
  const bench = { region: 'us-east-1', endpoint, accessKeyId: 'fake', secretAccessKey: 'fake', ...bucket };
  write('.sfn', JSON.stringify({ location: 'bench', locations: { bench } }));
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n`);
  console.log('| Work | Tool | Time | Processor time | Peak memory | Archive |\n|---|---|---|---|---|---|');
  for (const folder of FOLDERS) await compare(folder);
  ok((await upload('First')) > 0, 'the first run uploaded nothing');
  // An archive is written to the temporary folder, so this run would fail if it made one.
  const nowhere = join(scratch, '.sfn', 'no-such-folder');
  equal(await upload('Second', { TMPDIR: nowhere, TEMP: nowhere }), 0, 'the second run uploaded something');
  equal(misses.join('\n'), '');
} finally {
  server.close();
  rmSync(scratch, { recursive: true, force: true });
}
