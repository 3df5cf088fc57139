// Terraform is told to find providers only in an empty folder, so it has the built-in one alone and downloads nothing.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, vi } from 'vitest';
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

/** Gives a binary that replays `fixtures/NAME.json`. With `edit`, the replies are changed first. */
export function replaying(name: string, edit = (reply: string) => reply) {
  const { calls, texts } = JSON.parse(readFileSync(local(`fixtures/${name}.json`), 'utf8'));
  const files = calls.flatMap((call, n) => call.map((at, part) => [`${n}.${PARTS[part]}`, edit(texts[at])]));
  const replies = project(Object.fromEntries(files));
  vi.stubEnv('REPLIES', replies);
  onTestFinished(() => expect(existsSync(join(replies, 'mismatches'))).toBe(false));
  return local('stand-in.sh');
}

/** Gives the real binary. With SFN_RECORD_TERRAFORM=1, its replies are written to `fixtures/NAME.json`. */
export function recording(name: string) {
  if (!process.env.SFN_RECORD_TERRAFORM) return 'terraform';
  const replies = project();
  vi.stubEnv('REPLIES', replies);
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
