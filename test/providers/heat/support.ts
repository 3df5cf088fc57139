import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { template } from 'sparkleformation';
import { afterAll, beforeAll, describe } from 'vitest';
import { createDriver } from '../../../src/providers/heat/driver/index.js';
import { hasJudge, type Judge } from '../../helpers/has-judge.js';
import { checkout } from '../../helpers/project.js';

export const heat = (body, name = 'main', options = {}) => template(name, { provider: 'heat', ...options }, body);

export const driverFor = (settings) =>
  createDriver({ location: 'cloud', settings, notify: () => {}, pollMilliseconds: 100 });

/** Tests that share one server from a Debian package, which stops with them. Without the package they are skipped. */
export function describeWith(module: Judge, [script, ...args]: string[], tests: (server: { url: string }) => void) {
  describe.skipIf(!hasJudge(module))(`a real ${module}`, () => {
    const server = { url: '' };
    let child: ReturnType<typeof spawn>;
    beforeAll(async () => {
      child = spawn('/usr/bin/python3', [join(checkout, script), ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
      for await (const line of createInterface(child.stdout)) {
        server.url = line;
        return;
      }
      throw new Error(`${script} did not start`);
    });
    afterAll(async () => {
      child.stdin.end();
      if (child.exitCode === null) await once(child, 'exit');
    });
    tests(server);
  });
}

/** Asks Heat itself, with none of the driver's code in between. */
export async function ask(url: string, body?: object) {
  const headers = { 'content-type': 'application/json' };
  const reply = await fetch(url, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) });
  return reply.json();
}
