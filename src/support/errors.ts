import type { Path } from './values.js';

/** A position in a user's file. `file` is absolute; lines and columns start at 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** One thing that is wrong, with its place and its remedy. */
export interface Problem {
  readonly message: string;
  readonly place?: Place;
  /** What was running there, such as `in dynamic 'worker' (pack sparkle-pack-aws)`. */
  readonly context?: string;
  /** Other places that take part, such as the first of two declarations. */
  readonly related?: readonly Place[];
  readonly hint?: string;
}

/** A problem that a check found in one template. `validate` and `lint` report it as a `Finding`. */
export interface Diagnostic extends Problem {
  readonly severity: 'error' | 'warning';
  /** The name that `suppress` takes. */
  readonly rule: string;
  /** Where in the template, as deep as is known. It may go on into an expression. */
  readonly path: Path;
  /** A template's warnings of one rule and one group are reported as one. */
  readonly group?: string;
  /** Where the value at fault is written, if that is in another stack of the tree. */
  readonly wiredFrom?: { readonly stack: Path; readonly path: Path };
}

/**
 * A failure that the user can mend. It carries every problem that one run found.
 *
 * @example
 * try { await compile('jobs'); } catch (error) { if (error instanceof SparkleError) console.log(error.problems); }
 */
export class SparkleError extends Error {
  override readonly name: string = 'SparkleError';
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[], options?: ErrorOptions) {
    const list: readonly Problem[] = typeof problems === 'string' ? [{ message: problems }] : [problems].flat();
    super(list.map((problem) => formatProblem(problem)).join('\n'), options);
    this.problems = list;
  }
}

/** A command line that makes no sense. The command exits with 2. */
export class UsageError extends SparkleError {}

/** `file:line`. */
export function formatPlace(place: Place, showFile: (file: string) => string = String): string {
  return place.line === undefined ? showFile(place.file) : `${showFile(place.file)}:${place.line}`;
}

/** The message, then its places and remedy on indented lines. */
export function formatProblem(problem: Problem, showFile?: (file: string) => string): string {
  const where = [problem.place && formatPlace(problem.place, showFile), problem.context].filter(Boolean).join('   ');
  const related = (problem.related ?? []).map((place) => `and ${formatPlace(place, showFile)}`);
  const details = [where, ...related, ...(problem.hint?.split('\n') ?? [])].filter(Boolean);
  return [problem.message, ...details].join('\n  ');
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node system error. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null | undefined)?.code;
}
