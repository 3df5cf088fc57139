import type { LogSource } from '../../providers/contract/code.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import { fold, suggest } from '../../support/names.js';
import { targetOf } from '../operations/find-target.js';
import type { Session } from '../operations/session.js';
import { existing, subjectOf } from '../operations/target.js';
import { evaluateLive, runningCodeOf, withBodies } from './live.js';
import { LogReader } from './log-reader.js';
import type { LogLine, LogsOptions } from './types.js';

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

export async function stackLogs(session: Session, name: string, options: LogsOptions): Promise<LogLine[]> {
  const { resources = [], since = '10m', follow, onLog, ...flags } = options;
  const reader = new LogReader(session, timeOf(since));
  const target = await targetOf(session, name, flags);
  return session.run(subjectOf('logs', target), async () => {
    const code = await runningCodeOf(target);
    if (!code)
      throw new SparkleError({
        message: `the location '${target.location.name}' has no logs`,
        hint: 'sfn reads the logs of stacks on AWS',
      });
    const evaluated = await evaluateLive(session, target, await existing(target));
    const sources = code.logSources(withBodies(await code.resources(target.name), evaluated));
    if (sources.length === 0)
      throw new SparkleError(`the stack '${target.name}' has no function, container or state machine that writes logs`);
    reader.select(code, sources, resources.length > 0 ? resources.flatMap((each) => named(each, sources)) : sources);
    if (follow) {
      await reader.follow(onLog, (error) => {
        throw error;
      });
      return [];
    }
    const lines = await reader.read();
    for (const line of lines) onLog?.(line);
    return lines;
  });
}

/** A name may be any run of whole parts of a path, in any casing. Failing that, it may be how such a run starts. */
function named(name: string, sources: readonly LogSource[]): LogSource[] {
  const folded = (path: string): string => `/${path.split('/').map(fold).join('/')}`;
  const having = (text: string): LogSource[] => sources.filter(({ path }) => `${folded(path)}/`.includes(text));
  const exact = having(`${folded(name)}/`);
  const found = exact.length > 0 ? exact : having(folded(name));
  if (found.length > 0) return found;
  const paths = [...new Set(sources.map(({ path }) => path))];
  throw new SparkleError({ message: `no resource named '${name}' writes logs`, hint: suggest(name, paths) });
}

function timeOf(since: string | Date): number {
  const text = since instanceof Date ? since.toJSON() : since;
  const [, count, unit = ''] = /^(\d+)([smhdw])$/.exec(text) ?? [];
  const date = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  const time = count ? Date.now() - Number(count) * 1000 * (SECONDS[unit] ?? 0) : date;
  if (!Number.isNaN(time)) return Math.max(time, 0);
  throw new UsageError({
    message: `--since cannot be '${since}'`,
    hint: 'give a span such as 30s, 10m, 2h or 7d, or a time such as 2026-03-01T09:00Z',
  });
}
