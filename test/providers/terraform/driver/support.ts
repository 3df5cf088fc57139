// Terraform is told to find providers only in an empty folder, so it has the built-in one alone and downloads nothing.

import { EventEmitter } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { writeAtomically } from '../../../../src/files/write.js';
import { Engine } from '../../../../src/providers/terraform/driver/engine.js';
import { hasJudge } from '../../../helpers/has-judge.js';
import { project } from '../../../helpers/project.js';
import { setUp } from '../../../stacks/support.js';

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export const describeWithTerraform = (tests: () => void) =>
  describe.skipIf(!hasJudge('terraform'))('judged by Terraform', tests);

export function stayOffline() {
  const home = project({ 'no-plugins/.keep': '' });
  const mirror = JSON.stringify(join(home, 'no-plugins'));
  writeFileSync(join(home, 'rc'), `provider_installation {\n  filesystem_mirror {\n    path = ${mirror}\n  }\n}\n`);
  vi.stubEnv('TF_CLI_CONFIG_FILE', join(home, 'rc'));
  vi.stubEnv('CHECKPOINT_DISABLE', '1');
  // A provisioner of the tests waits while this file exists.
  vi.stubEnv('HOLD', join(home, 'hold'));
  return join(home, 'hold');
}

/** A project whose location `lab` runs this binary. */
export const setUpLab = (binary = 'terraform', lab: object = { state_directory: 'state' }, more = {}, files = {}) =>
  setUp({ location: 'lab', locations: { lab: { provider: 'terraform', binary, ...lab } }, ...more }, files);

const PARTS = ['call', 'stdout', 'stderr', 'status', 'errored'];

/** Numbers the calls of Terraform, and tells `stand-in.sh` where each one's reply is. `answer` may take its place. */
function onEachCall(replies: string, answer: (n: number, call: string, site, isPiped: boolean) => unknown) {
  const { spawn } = Engine.prototype;
  let count = 0;
  const spy = vi.spyOn(Engine.prototype, 'spawn').mockImplementation(async function (site, args, to, ...rest) {
    const n = count++;
    const call = `${site.env?.TF_WORKSPACE ?? 'default'}: ${args.join(' ')}`;
    const env = { ...site.env, REPLY_FILES: join(replies, `${n}`) };
    return answer(n, call, site, to === 'pipe') ?? spawn.call(this, { ...site, env }, args, to, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
}

/**
 * Gives a binary that replays `fixtures/NAME.json`. With `edit`, the parts of each reply are changed first. Plans and
 * applies are real processes. The many short calls that only print are answered in this one.
 */
export function replaying(name: string, edit = (text: string, _part: string, _n: number) => text) {
  const { calls, texts } = JSON.parse(readFileSync(local(`fixtures/${name}.json`), 'utf8'));
  const replies = project();
  const mismatches = [];
  onEachCall(replies, (n, call, { folder }, isPiped) => {
    const parts = (calls[n] ?? []).map((at, part) => edit(texts[at], PARTS[part], n));
    const [recorded, stdout, stderr, status] = parts;
    if (call !== recorded) {
      mismatches.push(`call ${n} is not the recorded one: ${call}`);
      throw new Error(mismatches.at(-1));
    }
    if (!isPiped) return parts.forEach((part, at) => void writeFileSync(join(replies, `${n}.${PARTS[at]}`), part));
    if (call.includes(': init ')) writeAtomically(join(folder, '.terraform/terraform.tfstate'), '');
    const child = Object.assign(new EventEmitter(), { stdout: Readable.from(stdout), stderr: Readable.from(stderr) });
    setImmediate(() => child.emit('close', Number(status)));
    return child;
  });
  onTestFinished(() => expect(mismatches).toEqual([]));
  return local('stand-in.sh');
}

/** Gives the real binary. With SFN_RECORD_TERRAFORM=1, its replies are written to `fixtures/NAME.json`. */
export function recording(name: string) {
  if (!process.env.SFN_RECORD_TERRAFORM) return 'terraform';
  const replies = project();
  onEachCall(replies, (n, call) => writeFileSync(join(replies, `${n}.call`), call));
  vi.stubEnv('REAL_BINARY', 'terraform');
  onTestFinished(() => {
    const [calls, texts] = [[], []];
    for (let n = 0; existsSync(join(replies, `${n}.call`)); n++) {
      const files = PARTS.map((part) => join(replies, `${n}.${part}`)).filter((file) => existsSync(file));
      const parts = files.map((file) => readFileSync(file, 'utf8').replace(/(Who: +)[^\\]+/g, '$1user@host'));
      calls.push(parts.map((part) => (texts.includes(part) ? texts.indexOf(part) : texts.push(part) - 1)));
    }
    writeFileSync(local(`fixtures/${name}.json`), `${JSON.stringify({ calls, texts })}\n`);
  });
  return local('stand-in.sh');
}

/** A server for Terraform's `http` backend, which finds it through the environment. */
export async function startBackend() {
  const backend = { state: undefined, lock: undefined, isReadOnly: false };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const answer = (status: number, content = '') => void response.writeHead(status).end(content);
    if (request.method === 'GET') return answer(backend.state ? 200 : 404, backend.state);
    if (request.method === 'LOCK' && backend.lock) return answer(423, backend.lock);
    if (request.method === 'POST' && backend.isReadOnly) return answer(403);
    if (request.method === 'POST') backend.state = body;
    else backend.lock = request.method === 'LOCK' ? body : undefined;
    answer(200);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  for (const name of ['', 'LOCK_', 'UNLOCK_'])
    vi.stubEnv(`TF_HTTP_${name}ADDRESS`, `http://127.0.0.1:${server.address().port}/state`);
  return backend;
}
