import type { LogSource, RunningCode } from '../../providers/contract/code.js';
import { pause } from '../../support/retries.js';
import { inTurns } from '../../support/turns.js';
import type { Session } from '../operations/session.js';
import type { LogLine } from './types.js';

/** A line can arrive after later ones, so this much of the past is read again. */
const LATE_MILLISECONDS = 30_000;
const POLL_MILLISECONDS = 1000;
const GROUPS_AT_ONCE = 4;

/** Gives each line of a stack's logs once. */
export class LogReader {
  /** For each group, where the next read starts, and the lines that it will find again. */
  private readonly cursors = new Map<string, { since: number; seen: Set<string> }>();
  private code: RunningCode | undefined;
  private sources: readonly LogSource[] = [];
  private wanted: readonly LogSource[] = [];

  constructor(
    public session: Session,
    private readonly since: number,
  ) {}

  /** The `sources` that are not `wanted` serve to tell whose a line is. */
  select(code: RunningCode, sources: readonly LogSource[], wanted: readonly LogSource[] = sources): void {
    Object.assign(this, { code, sources, wanted });
    for (const { path } of wanted.filter(({ group }) => group === undefined)) {
      this.session.observer.onWarning?.({
        message: `the logs of ${path} are left out: its template does not tell the name of its log group`,
      });
    }
  }

  /** The lines that are new, oldest first. */
  async read(): Promise<LogLine[]> {
    const { code, sources, wanted, session } = this;
    const groups = [...new Set(wanted.flatMap(({ group }) => group ?? []))];
    const cursors = new Map(this.cursors);
    const lines: LogLine[] = [];
    await inTurns(groups, GROUPS_AT_ONCE, async (group) => {
      const { since, seen } = cursors.get(group) ?? { since: this.since, seen: new Set() };
      const records = (await code?.readLogs(group, since, session.observer.signal)) ?? [];
      const writers = sources.filter((source) => source.group === group);
      const only = writers.every(({ path }) => path === writers[0]?.path) ? writers[0] : undefined;
      for (const { time, stream, message } of records.filter(({ id }) => !seen.has(id))) {
        const writer = writers.find((source) => stream.includes(source.stream)) ?? only;
        if (writer && !wanted.includes(writer)) continue;
        lines.push({
          time: new Date(time).toISOString(),
          resource: writer?.path ?? group,
          message: session.secrets.hide(message),
        });
      }
      const newest = Math.min(
        Date.now(),
        records.reduce((most, { time }) => Math.max(most, time), 0),
      );
      cursors.set(group, {
        since: Math.max(since, newest - LATE_MILLISECONDS),
        seen: new Set(records.map(({ id }) => id)),
      });
    });
    // A read that fails half way moves no cursor, so it loses no line.
    for (const [group, cursor] of cursors) this.cursors.set(group, cursor);
    return lines.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  /** Reads until the session's signal aborts. `onError` may throw to end it. */
  async follow(onLog: ((line: LogLine) => void) | undefined, onError: (error: unknown) => void): Promise<void> {
    const { signal, pollMilliseconds = POLL_MILLISECONDS } = this.session.observer;
    while (!signal?.aborted) {
      try {
        for (const line of await this.read()) onLog?.(line);
      } catch (error) {
        if (!signal?.aborted) onError(error);
      }
      await pause(pollMilliseconds, signal).catch(() => {});
    }
  }
}
