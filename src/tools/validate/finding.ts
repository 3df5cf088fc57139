import { describeLayer, type Layer, type LayerKind } from '../../dsl/origin.js';
import type { Place, Problem } from '../../support/errors.js';

/**
 * One thing that `validate` or `lint` found, at the line that wrote it. It holds no secret.
 *
 * @example
 * for (const { file, line, message } of await validate('network')) console.log(`${file}:${line} ${message}`);
 */
export interface Finding {
  readonly severity: 'error' | 'warning';
  /** The name that `suppress` takes. */
  readonly rule: string;
  readonly message: string;
  /** Such as `Child/Resources.Jobs.Properties.DelaySeconds`. Empty if it is not about one value. */
  readonly path: string;
  /** An absolute path. */
  readonly file: string | null;
  readonly line: number | null;
  readonly column?: number;
  /** The layer that wrote the value. */
  readonly kind?: LayerKind;
  readonly name?: string;
  readonly pack?: string;
  readonly hint?: string;
  /** The calls that led there, innermost first, or other places that take part. */
  readonly related?: readonly Place[];
  /** The text of the line. */
  readonly source?: string;
}

/** Which findings are reported, and whether warnings count as errors. */
export interface FindingOptions {
  /** The rules that are not reported. */
  readonly suppress?: readonly string[];
  /** Reports warnings as errors. */
  readonly strict?: boolean;
}

/** The rules of the compiler's own errors, which cannot be suppressed, and of its warnings. */
export const COMPILE_ERROR = 'compile';
export const COMPILE_WARNING = 'compile-warning';

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'error');
}

/** A finding in the form that a `SparkleError` carries. */
export function problemOf(finding: Finding): Problem {
  const { file, line, column, message, rule, hint, related } = finding;
  const place = file === null ? undefined : { file, line: line ?? undefined, column };
  return { message: `${message} (${rule})`, place, context: contextOf(finding), hint, related };
}

/** Such as `in dynamic 'worker' (pack sparkle-pack-aws)`. */
export function contextOf({ kind, name = '', pack = '' }: Finding): string | undefined {
  return kind && describeLayer({ kind, name, pack } as Layer);
}

/** In the order of their lines. A finding of a template that is nested twice is reported once. */
export function inOrder(findings: readonly Finding[]): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const finding of findings) {
    const { rule, message, file, line, path } = finding;
    const key = JSON.stringify([rule, message, file, line, path.replace(/^[^.[]*\//, '')]);
    if (!distinct.has(key)) distinct.set(key, finding);
  }
  const byFile = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return [...distinct.values()].sort((a, b) => byFile(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0));
}

/** The findings that are not among those already shown. */
export function notAmong(findings: readonly Finding[], shown: readonly Finding[]): Finding[] {
  const keys = new Set(shown.map((finding) => JSON.stringify(finding)));
  return findings.filter((finding) => !keys.has(JSON.stringify(finding)));
}
