import { inspect } from 'node:util';
import { mappedStack, placeOfError } from '../dsl/call-site.js';
import { messageOf, type Problem, UsageError } from '../support/errors.js';
import { say, sayProblem } from './output.js';

const GRACE_MILLISECONDS = 1000;

const cleanUps = new Set<() => void>();

/** Runs before anything is printed on the way out, such as to stop a spinner. Gives a function that cancels it. */
export function beforeLeaving(cleanUp: () => void): () => void {
  cleanUps.add(cleanUp);
  return () => cleanUps.delete(cleanUp);
}

/** Prints a failure, and gives its exit status. */
export function tellFailure(error: unknown): number {
  for (const cleanUp of cleanUps) cleanUp();
  cleanUps.clear();
  // Checked by shape and not by class, since a user's file may have thrown it from another copy of the library.
  const problems = (error as { problems?: readonly Problem[] } | undefined)?.problems;
  const place = placeOfError(error);
  const unforeseen = {
    message: messageOf(error),
    place,
    hint: place ? undefined : 'run again with --debug to see where',
  };
  for (const problem of Array.isArray(problems) ? problems : [unforeseen]) sayProblem('error', problem);
  if (process.argv.includes('--debug')) say(mappedStack(stackTraces(error)));
  return error instanceof UsageError ? 2 : 1;
}

/**
 * Exits once the output has drained, whatever timers a user's code has left running. After a success, such code gets a
 * moment in which to fail.
 */
export function leave(status: number): void {
  process.exitCode = status;
  const exit = (): unknown => process.stdout.write('', () => process.stderr.write('', () => process.exit()));
  setTimeout(exit, status === 0 ? GRACE_MILLISECONDS : 0).unref();
}

/** Only stacks: the other properties of an SDK's error can hold the request, secrets and all. */
function stackTraces(error: unknown): string {
  if (!(error instanceof Error)) return inspect(error, { depth: 0 });
  return error.cause === undefined ? `${error.stack}` : `${error.stack}\ncaused by ${stackTraces(error.cause)}`;
}
