import { hostname } from 'node:os';
import { codeOf } from './errors.js';
import { sha256 } from './sha256.js';

const HOST = sha256(hostname()).slice(0, 8);

/** `HOST-PID`, to put in the name of a file that this process owns. */
export const THIS_PROCESS: string = `${HOST}-${process.pid}`;

/** Whether such a process has certainly ended. That cannot be known of one on another machine. */
export function hasEnded(owner: string): boolean {
  const [host, pid] = owner.split('-');
  if (host !== HOST) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
