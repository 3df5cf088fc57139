// Preloaded into one untimed run of each contender, to report its peak resident memory on descriptor 3.
const { existsSync, readdirSync, readFileSync, writeSync } = require('node:fs');

const peakIn = (status) => Number(/^VmHWM:\s*(\d+)/m.exec(status)[1]);
const hasProc = existsSync('/proc/self/status');

/** The peaks of the child processes that are still running, such as AWS's validator. Only Linux tells them. */
function childrenKilobytes() {
  const peaks = (hasProc ? readdirSync('/proc') : []).map((id) => {
    try {
      const status = readFileSync(`/proc/${id}/status`, 'utf8');
      return status.includes(`\nPPid:\t${process.pid}\n`) ? peakIn(status) : 0;
    } catch {
      return 0;
    }
  });
  return peaks.reduce((sum, peak) => sum + peak, 0);
}

if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    // On Linux, maxRSS starts from the size of the process that forked this one.
    const own = hasProc ? peakIn(readFileSync('/proc/self/status', 'utf8')) : process.resourceUsage().maxRSS;
    writeSync(3, String(own + childrenKilobytes()));
  });
}
