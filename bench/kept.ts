// Finds and stops the validator that the benchmark's commands keep running.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** In a process of its own, since the benchmark's loop is synchronous. A kept validator greets with its ID. */
const ASK = `require('node:net').connect(process.argv[1]).once('data', (greeting) => {
  console.log(JSON.parse(greeting).pid);
  process.exit();
});`;

function socketIn(cache: string): string | undefined {
  // The socket appears a moment after a command or a question has ended.
  for (let tries = 0; tries < 100 && existsSync(cache); tries++) {
    const name = readdirSync(cache).find((each) => each.endsWith('.sock'));
    if (name) return join(cache, name);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
  return undefined;
}

/** The ID of the validator that waits in this cache folder. */
export function keptIn(cache: string): number | undefined {
  const socket = socketIn(cache);
  return socket ? Number(execFileSync(process.execPath, ['-e', ASK, socket], { encoding: 'utf8' })) : undefined;
}

/** Ends that validator, and gives its peak memory in megabytes where the system tells it. */
export function stopKept(cache: string): number | undefined {
  const pid = keptIn(cache);
  if (pid === undefined) return undefined;
  const status = existsSync('/proc/self') ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  // The socket is removed here, so that the next command cannot find it while the process is ending.
  const socket = socketIn(cache);
  process.kill(pid, 'SIGKILL');
  if (socket) rmSync(socket, { force: true });
  const kilobytes = /^VmHWM:\s*(\d+)/m.exec(status)?.[1];
  return kilobytes ? Number(kilobytes) / 1024 : undefined;
}
