// Outside programs that judge AWS templates.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { project } from './project.js';

/** The errors and warnings that cfn-lint finds in these templates, by name. */
export function cfnLint(documents) {
  const files = Object.fromEntries(
    Object.entries(documents).map(([name, each]) => [`${name}.json`, JSON.stringify(each)]),
  );
  const folder = project(files);
  const { stdout, stderr } = spawnSync(
    'cfn-lint',
    ['--format', 'json', '--', ...Object.keys(files).map((name) => join(folder, name))],
    { encoding: 'utf8' },
  );
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout).map(
    ({ Filename, Rule, Location, Message }) =>
      `${Filename.split('/').at(-1)} ${Rule.Id} ${Location.Path?.join('.')} ${Message}`,
  );
}

/** Starts moto on the loopback address until the test ends, and gives its URL. */
export async function startMoto() {
  const script = `
import logging, sys
from moto.server import ThreadedMotoServer
logging.getLogger('werkzeug').setLevel(logging.ERROR)
server = ThreadedMotoServer('127.0.0.1', 0, verbose=False)
server.start()
print(server.get_host_and_port()[1], flush=True)
sys.stdin.read()`;
  const child = spawn('python3', ['-c', script], { stdio: ['pipe', 'pipe', 'ignore'] });
  onTestFinished(() => void child.kill());
  const [port] = await once(child.stdout, 'data');
  return `http://127.0.0.1:${Number(port)}`;
}
