import { type Place, SparkleError } from '../support/errors.js';

export const MAX_BYTES = 20 * 1024 * 1024;
export const MAX_DEPTH = 200;

export function tooLarge(what: string, place: Place): SparkleError {
  return new SparkleError({
    message: `${what} is over the limit of 20 MB`,
    place,
    hint: 'split it into smaller files',
  });
}

export function tooDeep(place: Place): SparkleError {
  return new SparkleError({
    message: `the nesting here is over the limit of ${MAX_DEPTH} levels`,
    place,
    hint: 'flatten the data, or look for a bracket that is never closed',
  });
}

/** Bytes of heap, from the costliest shapes that `sfn convert` was measured on. */
const COST = { value: 2200, level: 30, bracketedCharacter: 250, token: 500, start: 100 * 2 ** 20 };
/** Below this size the heap limit is not looked up, so ordinary files do not pay for loading node:v8. */
const SURELY_FITS = 32 * 2 ** 20;

/** Estimates the heap that a file will take, so that it gets a clear error before Node runs out and aborts. */
export class Memory {
  private used = 0;
  private heap: number | undefined;

  constructor(private readonly file: string) {}

  /** Text in brackets may be an expression, whose syntax tree takes memory too. */
  addValue(depth: number, value: unknown): void {
    const parsed = typeof value === 'string' && value.startsWith('[') ? value.length : 0;
    this.add(COST.value + depth * COST.level + parsed * COST.bracketedCharacter);
  }

  addToken(): void {
    this.add(COST.token);
  }

  private add(bytes: number): void {
    this.used += bytes;
    if (this.used <= SURELY_FITS) return;
    this.heap ??= process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
    if (COST.start + this.used <= this.heap) return;
    const megabytes = Math.round(this.heap / 2 ** 20);
    throw new SparkleError({
      message: `the file holds too many values for the ${megabytes} MB of memory that Node may use`,
      place: { file: this.file },
      hint: `split it into smaller files, or set NODE_OPTIONS=--max-old-space-size=${megabytes * 2}`,
    });
  }
}
