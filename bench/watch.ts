import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { median } from './measure.js';

const BETWEEN_SAVES_MILLISECONDS = 500;

/**
 * The median time from saving the example's network to the end of its findings, under `sfn validate --watch`.
 * Each save holds a mistake that was not there before and that only AWS's validator finds, so no cache can answer.
 */
export async function measureWatch(node: string, checkout: string, scratch: string, runs: number): Promise<number> {
  const cwd = mkdtempSync(join(scratch, 'example-'));
  for (const name of ['sparkleformation', '.sfn']) cpSync(join(checkout, name), join(cwd, name), { recursive: true });
  symlinkSync(join(checkout, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const file = join(cwd, 'sparkleformation/network.ts');
  const original = readFileSync(file, 'utf8');

  const args = [join(checkout, 'dist/cli/sfn.cjs'), 'validate', 'network', '--watch'];
  const child = spawn(node, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  const chunks = child.stderr.setEncoding('utf8')[Symbol.asyncIterator]();
  async function nextReport(): Promise<string> {
    let report = '';
    while (!report.includes('watching for changes')) {
      const { value, done } = await chunks.next();
      if (done) throw new Error(`validate --watch ended: ${report}`);
      report += value;
    }
    return report;
  }

  try {
    await nextReport();
    const times: number[] = [];
    // As for every other row, the first run is not counted.
    for (let run = 0; run <= runs; run++) {
      await pause(BETWEEN_SAVES_MILLISECONDS);
      const delaySeconds = 1000 + run;
      const edit = `t.dynamic('sqs_queue', 'edited', { delaySeconds: ${delaySeconds} });\n    t.description =`;
      const start = performance.now();
      writeFileSync(file, original.replace('t.description =', edit));
      const report = await nextReport();
      times.push(performance.now() - start);
      if (!report.includes(`error  ${delaySeconds}`)) throw new Error(`validate --watch missed the edit: ${report}`);
    }
    return median(times.slice(1));
  } finally {
    child.kill();
    await closed;
  }
}
