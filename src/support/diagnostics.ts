import type { Diagnostic } from './errors.js';
import { isWithin, type Path } from './values.js';

export function error(rule: string, path: Path, message: string, hint?: string): Diagnostic {
  return { severity: 'error', rule, message, path, hint };
}

export function warning(rule: string, path: Path, message: string, hint?: string): Diagnostic {
  return { severity: 'warning', rule, message, path, hint };
}

/** Whether one of these is an error at a path, or within it. */
export function hasErrorAt(diagnostics: readonly Diagnostic[], at: Path): boolean {
  return diagnostics.some(({ severity, path }) => severity === 'error' && isWithin(path, at));
}
