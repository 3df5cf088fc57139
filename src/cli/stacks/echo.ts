import { fstatSync } from 'node:fs';

/** A job in the background would be stopped for changing the terminal, so this first checks that it is in front. */
const STTY = 'set -- "$1" $(ps -o pgid= -o tpgid= -p $$) && [ "$2" -eq "$3" ] && stty "$1"';

/**
 * Stops or resumes the terminal's echo of what is typed. Node can do that only in raw mode, which also turns off Ctrl-C.
 * It does restore the terminal when it exits. Windows echoes nothing until it is read.
 */
export function setEcho(isOn: boolean): void {
  // A pager at the end of a pipe has its own use for the terminal.
  if (process.platform === 'win32' || fstatSync(1).isFIFO()) return;
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  spawnSync('sh', ['-c', STTY, 'sh', isOn ? 'echo' : '-echo'], { stdio: [2, 'ignore', 'ignore'] });
}
