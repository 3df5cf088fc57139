// What the providers' checks have in common.

import { distance } from 'fastest-levenshtein';
import type { Value } from '../../dsl/value.js';
import type { Diagnostic } from '../../support/errors.js';
import { type Edge, findCycles, nodesOfCycle } from '../../support/graphs.js';
import { nearest } from '../../support/names.js';
import { isMap, isWithin, type Json, type JsonMap, own, type Path } from '../../support/values.js';
import type { StackView } from '../contract/checks.js';
import type { EmitContext, Stack } from '../contract/provider.js';

/** A context for emitting a value a second time, when its problems have been reported already. */
export const SILENT: EmitContext = { stackName: '', error: () => {}, warn: () => {} };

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

/** What a list or a map holds at a path. */
export function dig(value: Json | undefined, path: Path): Json | undefined;
export function dig(value: Value | undefined, path: Path): Value | undefined;
export function dig(value: Value | undefined, path: Path): Value | undefined {
  return path.reduce<Value | undefined>((held, key) => {
    if (Array.isArray(held)) return held[Number(key)];
    return isMap(held) ? own(held, key) : undefined;
  }, value);
}

/**
 * A value and all those within it, each before its members. `isWanted` selects by key and value, which on a large
 * template is much quicker than filtering the result.
 */
export function descend(
  root: Json,
  start: Path = [],
  isWanted?: (key: string, value: Json) => boolean,
): [Path, Json][] {
  const found: [Path, Json][] = [];
  const path = [...start];
  function visit(key: string, value: Json): void {
    if (!isWanted || isWanted(key, value)) found.push([path.slice(), value]);
    if (typeof value !== 'object' || value === null) return;
    Object.keys(value).forEach((inner) => {
      path.push(inner);
      visit(inner, (value as JsonMap)[inner] as Json);
      path.pop();
    });
  }
  visit(start.at(-1) ?? '', root);
  return found;
}

/** The stack, with look-ups that add no link and report nothing. */
export function detached(stack: Stack): Stack {
  return Object.create(stack, { links: { value: [] }, context: { value: SILENT } });
}

/** One declaration depends on another, because of the value at `path`. */
export interface Dependency extends Edge<string> {
  readonly path: Path;
}

/** Each cycle as its names, with the first repeated, and the path of the dependency that closes it. */
export function dependencyCycles(dependencies: readonly Dependency[]): { names: string[]; path: Path }[] {
  return findCycles(dependencies).map((cycle) => ({ names: nodesOfCycle(cycle), path: cycle.at(-1)?.path ?? [] }));
}

/** The diagnostic of resources that wait for each other. */
export function cycleError(names: readonly string[], path: Path): Diagnostic {
  const hint = 'remove one dependency, or move what needs it to a resource of its own';
  return error('dependency-cycle', path, `resources wait for each other: ${names.join(' → ')}`, hint);
}

/** What one stack's resources need of each other, in the order of their declarations. */
export function dependenciesIn(view: StackView, section: string): Dependency[] {
  const order = new Map(view.resources.map(({ name }, index) => [name, index]));
  return view
    .references()
    .filter(({ from, to }) => from[0] === section && to.section === section)
    .map(({ from, to }) => ({ from: from[1] as string, to: to.name, path: from }))
    .sort((a, b) => (order.get(a.from) ?? 0) - (order.get(b.from) ?? 0));
}

/** Reports exceeded limits as errors. A compile only warns of them, since a cloud may raise its limits. */
export function exceededLimits(stack: Stack, check: (stack: Stack, context: EmitContext) => void): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  let path: Path = [];
  const originOf = (at: Path): undefined => {
    path = at;
  };
  const warn: EmitContext['warn'] = ({ message, hint }) => diagnostics.push(error('limit', path, message, hint));
  check(Object.create(stack, { originOf: { value: originOf } }), { ...SILENT, warn });
  return diagnostics;
}

/** A hint that offers the nearest candidate, if one is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(name, candidates);
  return match === undefined ? undefined : `did you mean '${match}'?`;
}

/** Whether two names differ by one added, missing or wrong letter, or by two swapped letters. */
export function isTypo(name: string, known: string): boolean {
  const letters = (text: string): string => [...text].sort().join('');
  const gap = distance(name, known);
  return gap === 1 || (gap === 2 && letters(name) === letters(known));
}

export function words(text: string): string[] {
  return text.split(/\s+/);
}

function kindOf(value: Json): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return value === null ? 'null' : 'an object';
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
}

/** The diagnostic of a value that is not of the kind of an example. The caller passes over expressions. */
export function checkKind(value: Json | undefined, example: Json, path: Path): Diagnostic[] {
  if (value === undefined || value === null || kindOf(value) === kindOf(example)) return [];
  // The clouds read some text as a number or a boolean.
  if (typeof value === 'string' && typeof example !== 'object' && /^(\d+|true|false)$/i.test(value)) return [];
  return [error('invalid-value', path, `${path.at(-1)} must be ${kindOf(example)}, not ${kindOf(value)}`)];
}
