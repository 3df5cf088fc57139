import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { uploadBar } from '../../src/cli/stacks/upload-text.js';
import { entry, project, sfn, templateFile } from '../helpers/project.js';
import { unzip } from '../helpers/zip.js';
import { startAws } from '../providers/aws/driver/server/index.js';

const FILES = {
  'sparkleformation/main.ts': templateFile(`
    t.resource('a', 'AWS::Lambda::Function', { code: t.asset('../src/api.ts', { bundle: true }) });
    t.resource('b', 'AWS::Lambda::Function', { code: t.asset('../site') });`),
  'src/api.ts': "export { handler } from '../lib/handler.js';",
  'lib/handler.ts': 'export const handler = () => 1;',
  'site/index.py': 'pass',
};

it('writes assets with --output-dir, which bootstrap and package then put in a bucket', async () => {
  const aws = await startAws();
  aws.cloud.stepsPerPoll = 1000;
  const folder = project(FILES);
  const run = (line: string) =>
    sfn(folder, line.split(' '), { AWS_ENDPOINT_URL: aws.endpoint, AWS_REGION: 'us-east-1' });
  await run('print main --output-dir build');
  const { Code } = JSON.parse(readFileSync(join(folder, 'build/main.json'), 'utf8')).Resources.B.Properties;
  const written = readFileSync(join(folder, 'build', Code));
  expect(unzip(written)['index.py'].text).toBe('pass');

  const bucket = JSON.parse((await run('bootstrap --yes --json')).stdout).outputs.BucketName;
  aws.cloud.buckets.set(bucket, 'us-east-1');
  const { stdout, stderr } = await run('package main');
  expect(JSON.parse(stdout).Resources.B.Properties.Code).toEqual({ S3Bucket: bucket, S3Key: Code });
  expect(stderr).toMatch(/^uploaded site \(\d+ bytes\) to s3:/m);
  expect(aws.cloud.objects.get(`${bucket}/${Code}`)).toEqual(written);
});

it('prints again when an imported file breaks or changes, and when a folder gains a file', async () => {
  const folder = project(FILES);
  const child = spawn(process.execPath, [entry, 'print', 'main', '--watch'], { cwd: folder });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const rounds = (count: number) =>
    vi.waitFor(() => expect(output.stderr.match(/watching/g)?.length).toBeGreaterThanOrEqual(count), 60_000);
  const edits = [
    ['lib/handler.ts', 'export const handler = ;'],
    ['lib/handler.ts', 'export const handler = () => 2;'],
    ['site/more.py', ''],
  ];
  for (const [index, [file, text]] of edits.entries()) {
    await rounds(index + 1);
    writeFileSync(join(folder, file), text);
  }
  await vi.waitFor(() => expect(new Set(output.stdout.match(/assets\/\w+/g)).size).toBe(4), 60_000);
  expect(output.stderr).toContain('lib/handler.ts:1');
});

it('draws how far an upload is', () => {
  const upload = { name: 'assets/a.zip', source: 'site', uri: '', bytes: 2 ** 20, total: 2 ** 22 };
  expect(uploadBar({ ...upload, phase: 'uploading' })).toBe(
    'uploading  █████░░░░░░░░░░░░░░░  25%  1.0 MB of 4.0 MB  site',
  );
});
