import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { entry, project } from '../../helpers/project.js';
import { STAND_IN_VALIDATOR } from '../../helpers/stand-in-validator.js';

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
export const template = (word) => `Description: ${word}
Parameters: { Name: { Type: String, Default: a } }
Resources: { A: { Type: AWS::SQS::Queue, Properties: { QueueName: !Ref Name } } }`;

/** A process that has ended stays listed until it is reaped, which a container may never do. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || !/^State:\tZ/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/** A project with a cache of its own. Any validator that it leaves waiting is ended with the test. */
export function setUp(variables = {}, files = {}) {
  const folder = project({ 'sparkleformation/main.yaml': template('reports'), ...files });
  const cache = join(folder, 'c');
  const env = { SFN_CACHE_DIR: cache, SFN_KEEP_VALIDATOR: '60', NODE_OPTIONS: STAND_IN_VALIDATOR, ...variables };
  const sockets = () =>
    existsSync(cache) ? readdirSync(cache).flatMap((name) => (name.endsWith('.sock') ? [join(cache, name)] : [])) : [];
  const pids = new Set<number>();
  onTestFinished(() => {
    for (const pid of pids) if (isRunning(pid)) process.kill(pid, 'SIGKILL');
  });

  function start(args, more = {}) {
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, ...env, ...more },
      detached: true,
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
    // This waits for the pipes too, so it would hang if the validator held one.
    return { child, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
  }

  let runs = 0;
  /** Each run gives another value, so that no cached findings answer it. */
  async function validate(name, more = {}) {
    const flags = ['--json', '-m', `Name:run${runs++}`];
    const { stdout, stderr } = await start([entry, 'validate', name, ...flags], more).ended;
    expect(stdout, stderr).not.toBe('');
    return JSON.parse(stdout);
  }

  /** What the stand-in says of itself. */
  async function report(more = {}) {
    const findings = await validate('main', more);
    expect(findings).toMatchObject([{ rule: 'W0' }]);
    const reported = JSON.parse(findings[0].message);
    pids.add(reported.pid);
    return reported;
  }

  const waiting = (count = 1) => until(() => expect(sockets()).toHaveLength(count));
  /** Connects as a command does. Until the socket is closed, the validator is busy. */
  async function occupy() {
    await waiting();
    const socket = connect(sockets()[0]);
    const { pid } = JSON.parse(String(await once(socket, 'data')));
    pids.add(pid);
    return { pid, socket };
  }
  async function kept() {
    const reported = await report();
    await waiting();
    return reported;
  }
  return { folder, cache, sockets, start, validate, report, waiting, occupy, kept };
}

export const ended = (pid) => until(() => expect(isRunning(pid)).toBe(false));
