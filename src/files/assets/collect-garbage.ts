import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined = globalThis.gc;

/**
 * Frees unused buffers now. Zipping makes them faster than V8 sees a reason to collect them, which otherwise adds
 * about 100 MB to the process.
 */
export function collectGarbage(): void {
  if (!collect) {
    // The flag only decides whether a new context gets the function, so it can be turned off again at once.
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as (() => void) | undefined;
    setFlagsFromString('--no-expose-gc');
  }
  collect?.();
}
