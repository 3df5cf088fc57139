import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from './errors.js';
import { UnusableReply } from './replies.js';

/** How a driver waits. `pollMilliseconds` is the driver's option of that name. */
export interface Pace {
  readonly pollMilliseconds?: number;
  readonly signal?: AbortSignal;
}

export interface RetryOptions extends Pace {
  /** Whether a failure may pass by itself: throttling, a dropped connection, a server's error. */
  readonly isTransient: (error: unknown) => boolean;
  /** The reply's `Retry-After` header. */
  readonly retryAfter?: (error: unknown) => string | null | undefined;
  /** Tries in all. The default waits for about a minute and a half. */
  readonly attempts?: number;
}

const FIRST_PAUSE = 500;
const LONGEST_POLL = 5_000;
const RETRY_GROWTH_LIMIT = 40;
const LONGEST_RETRY_AFTER_SECONDS = 60;
/** A sign-in page seldom goes away by itself, so nobody is kept waiting for it. */
const UNUSABLE_REPLY_ATTEMPTS = 4;

/** Waits, and rejects with the signal's reason if it is aborted. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Runs `work` again after a transient failure. The pauses double, with jitter so that clients drift apart. */
export async function retry<T>(work: (attempt: number) => Promise<T>, options: RetryOptions): Promise<T> {
  const { pollMilliseconds: first = FIRST_PAUSE, attempts = 10, signal } = options;
  let unusable = 0;
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return await work(attempt);
    } catch (error) {
      signal?.throwIfAborted();
      if (attempt >= attempts || !options.isTransient(error)) throw error;
      if (error instanceof UnusableReply && ++unusable >= UNUSABLE_REPLY_ATTEMPTS) throw error;
      const ceiling = first * Math.min(2 ** (attempt - 1), RETRY_GROWTH_LIMIT);
      const seconds = secondsToWait(options.retryAfter?.(error));
      await pause(seconds ? seconds * 1000 : ceiling * (0.5 + Math.random() / 2), signal);
    }
  }
}

/** The wait that a `Retry-After` header asks for, as seconds or as a date, but no more than a minute. */
export function secondsToWait(header: string | null | undefined): number | undefined {
  if (!header) return undefined;
  const seconds = Number.isNaN(Number(header)) ? (Date.parse(header) - Date.now()) / 1000 : Number(header);
  return seconds >= 0 ? Math.min(seconds, LONGEST_RETRY_AFTER_SECONDS) : undefined;
}

/** Asks until `look` gives a value: soon at first, since much ends quickly, and then every five seconds. */
export async function poll<T>(look: () => Promise<T | undefined>, pace: Pace = {}): Promise<T> {
  for (let gap = FIRST_PAUSE; ; gap = Math.min(gap * 1.5, LONGEST_POLL)) {
    pace.signal?.throwIfAborted();
    const result = await look();
    if (result !== undefined) return result;
    await pause(pace.pollMilliseconds ?? gap, pace.signal);
  }
}

/** Whether no connection could be made, which a wrong address causes too. */
export function isUnreachable(error: unknown): boolean {
  return /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)$/.test(codeOf(error) ?? '');
}

export function isDropped(error: unknown): boolean {
  return /^(ECONNRESET|ECONNABORTED|EPIPE|ETIMEDOUT)$/.test(codeOf(error) ?? '');
}
