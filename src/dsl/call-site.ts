import { fileURLToPath } from 'node:url';
import type { Place } from '../support/errors.js';
import { memoized } from '../support/memo.js';

/** `src/` or `dist/`: this file is one folder below either. */
const LIBRARY = fileURLToPath(new URL('..', import.meta.url));

const FRAME = /^\s+at (?:async )?(?:[^(]*? \()?((?:file:\/\/|\/|[A-Za-z]:[\\/]).*?)(?:\?[^/\\]*)?:(\d+):(\d+)\)?$/;

export type AnyFunction = (...args: never[]) => unknown;
type Mapping = (line: number, column: number) => [line: number, column: number];

// Any copy of the library may be asked for a place in a script that another copy loaded.
const shared = globalThis as Record<symbol, Mapping[] | undefined>;
const SCRIPTS = Symbol.for('sparkleformation.scripts');
shared[SCRIPTS] ??= [];
const scripts = shared[SCRIPTS];

/**
 * Gives a compiled script a name to run under, by which its stack frames are led back to the source.
 * Node's own source maps would have to be on for the whole process, and parsed for every file.
 */
export function mapScript(file: string, mapping: Mapping): string {
  return `${file}?sfn-script-${scripts.push(mapping) - 1}`;
}

/** A stack trace with the frames of compiled scripts at their places in the source. */
export function mappedStack(stack: string): string {
  return stack.replace(/\?sfn-script-(\d+):(\d+):(\d+)/g, (whole, script, line, column) => {
    const place = scripts[Number(script)]?.(Number(line), Number(column));
    return place ? `:${place.join(':')}` : whole;
  });
}

/**
 * Notes where `callee` was called from. V8 keeps the frames raw until `stack` is read, so this costs a
 * few microseconds, and formatting and source maps are paid for only by the places that get shown.
 */
export function callSite(callee: AnyFunction): () => Place | undefined {
  // The second frame is for calls made through a built-in, such as Object.assign.
  const holder = capture(callee, 2);
  return () => callerIn(holder.stack);
}

/** The calls of a loop all have the same stack. */
const callerIn = memoized((stack: string | undefined): Place | undefined => userFrames(stack)[0]);

/**
 * From an async hook, notes where a promise was made, if by a user's async function or `.then`. A bare `new Promise` is
 * left out: it runs no code when it settles, and the promise of a timeout may never settle.
 */
export function promiseSite(hook: AnyFunction): () => { place: Place | undefined } {
  const holder = capture(hook, 8);
  const skipped = /node:internal\/(async|promise)_hooks|at Promise\.(then|catch|finally) /;
  return once(() => ({
    place: ownFrame(holder.stack?.split('\n').find((text, index) => index > 0 && !skipped.test(text))),
  }));
}

/** From an async hook, notes the user's line that started a timer, a request or a handle. */
export function resourceSite(hook: AnyFunction): () => { place: Place | undefined; isInterval: boolean } {
  const holder = capture(hook, 24);
  return once(() => ({ place: ownFrame(holder.stack), isInterval: /\bsetInterval \(node:/.test(holder.stack ?? '') }));
}

function once<T extends object>(compute: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= compute());
}

function capture(callee: AnyFunction, frames: number): { stack?: string } {
  const holder = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(holder, callee);
  Error.stackTraceLimit = limit;
  return holder;
}

/** The innermost line of a user's code in an exception's stack. Other people's packages are passed over. */
export function placeOfError(error: unknown): Place | undefined {
  return ownFrame(error instanceof Error ? error.stack : undefined);
}

function ownFrame(stack: string | undefined): Place | undefined {
  return userFrames(stack).find(({ file }) => !/node_modules(?!.*[\\/]sparkleformation[\\/])/.test(file));
}

function userFrames(stack = ''): Place[] {
  const places: Place[] = [];
  for (const text of mappedStack(stack).split('\n')) {
    const [, where, line, column] = FRAME.exec(text) ?? [];
    if (where === undefined) continue;
    const file = where.startsWith('file:') ? fileURLToPath(where) : where;
    if (!file.startsWith(LIBRARY)) places.push({ file, line: Number(line), column: Number(column) });
  }
  return places;
}
