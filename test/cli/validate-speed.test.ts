import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { entry, project, spawnSfn, templateFile } from '../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../helpers/stand-in-validator.js';

/** Starts the command, and gives a function that waits for it to say something. */
function start(folder: string, args: string[], env = {}) {
  const child = spawn(process.execPath, [entry, ...args], {
    cwd: folder,
    env: { ...process.env, ...env },
    detached: true,
  });
  // As Ctrl-C does, this ends the validator's process too.
  onTestFinished(() => void process.kill(-child.pid, 'SIGINT'));
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  return (text: RegExp) => vi.waitFor(() => expect(said).toMatch(text), 100_000);
}

const standIn = { NODE_OPTIONS: STAND_IN_VALIDATOR, SFN_CACHE_DIR: '' };
const broken = (word: string) =>
  project({
    'sparkleformation/main.yaml': `Description: ${word}
Resources: { A: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Gone } } }`,
  });

it("shows its own findings without waiting for AWS's validator", async () => {
  await start(broken('hangs'), ['validate', 'main'], standIn)(/no parameter or resource named 'Gone'/);
});

it('shows each finding once, and warns of what a crash of the validator left unchecked', async () => {
  const { status, stderr } = await spawnSfn(broken('crashes'), ['validate', 'main'], standIn);
  expect(stderr.match(/^(error|warning) .*/gm)).toEqual([
    expect.stringContaining("named 'Gone'"),
    expect.stringMatching(/properties of its resources.*went unchecked: its process ended with SIGKILL/),
  ]);
  expect(stderr).toContain('1 error, 1 warning in 1 template');
  expect(status).toBe(1);
});

it.each([['main'], ['--all']])('checks %s again after an edit of a template or a parameter file', async (which) => {
  const main = (name) =>
    templateFile(`t.parameters.size = { type: 'Number', maxValue: 43200 };
t.dynamic('sqs_queue', 'jobs', { queueName: '${name}', visibilityTimeout: t.ref('size') });`);
  const folder = project({ 'sparkleformation/main.ts': main('jobs'), 'values.yaml': 'Size: 1' });
  const says = start(folder, ['validate', which, '--watch', '--parameters-file', 'values.yaml'], standIn);
  await says(/no findings in 1 template\nwatching/);
  writeFileSync(join(folder, 'sparkleformation/main.ts'), main('jobs.fifo'));
  await says(/jobs.fifo.*1 error, 0 warnings in 1 template\nwatching/s);
  writeFileSync(join(folder, 'values.yaml'), 'Size: 99999');
  await says(/at most 43200.*2 errors, 0 warnings in 1 template\nwatching/s);
});
