import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { hasJudge } from '../helpers/has-judge.js';
import { entry, project } from '../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../helpers/stand-in-validator.js';

it.skipIf(!hasJudge('tmux'))('at a terminal, leaves no dead line after an Enter, and keeps the validator', async () => {
  const cwd = project({
    'sparkleformation/main.yaml': `Parameters: { Name: { Type: String } }
Resources: { Jobs: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Name } } }`,
    // Holds the validator back, and with it the first question, until the test has pressed Enter.
    'wait.cjs': `if (process.title === 'sfn-validator') while (!require('node:fs').existsSync(__dirname + '/go'))
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);`,
  });
  const cache = join(cwd, 'c');
  const NODE_OPTIONS = `${STAND_IN_VALIDATOR} --require "${join(cwd, 'wait.cjs')}"`;
  const env = { ...process.env, NODE_OPTIONS, SFN_CACHE_DIR: cache, SFN_KEEP_VALIDATOR: '', CI: '' };
  const tmux = (...args) => String(execFileSync('tmux', ['-f', '/dev/null', '-S', 'tmux', ...args], { cwd, env }));
  const screen = () => tmux('capture-pane', '-p');
  const shows = (text) => vi.waitFor(() => expect(screen()).toMatch(text), { timeout: 60_000, interval: 100 });
  const command = `'${process.execPath}' '${entry}' create app --file main --location local`;
  tmux('new-session', '-d', '-x', '100', '-y', '60', 'sh', '-c', `${command}; stty -a; sleep 120`);
  onTestFinished(() => void tmux('kill-server'));

  await shows('planning');
  tmux('send-keys', 'Enter');
  writeFileSync(join(cwd, 'go'), '');
  await shows('Name');
  expect(screen()).not.toContain('planning');
  tmux('send-keys', 'C-c');
  await shows(/cancelled.*\secho\s/s);

  const socket = await vi.waitUntil(() => readdirSync(cache).find((name) => name.endsWith('.sock')), 60_000);
  const connection = connect(join(cache, socket));
  process.kill(JSON.parse(String(await once(connection, 'data'))).pid);
});
