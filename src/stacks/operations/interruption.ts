import { SparkleError } from '../../support/errors.js';

export function cancelled(name: string): SparkleError {
  return new SparkleError(`cancelled: the stack '${name}' was left as it is`);
}

/** Waits until the work succeeds or fails, or until the signal aborts. */
export function untilInterrupted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      signal?.removeEventListener('abort', end);
      resolve();
    };
    work.then(end, end);
    if (signal?.aborted) end();
    else signal?.addEventListener('abort', end);
  });
}
