// What the providers' checks have in common.

import { distance } from 'fastest-levenshtein';
import { error } from '../../support/diagnostics.js';
import type { Diagnostic } from '../../support/errors.js';
import { type Edge, findCycles, nodesOfCycle } from '../../support/graphs.js';
import { nearest } from '../../support/names.js';
import type { Json, Path } from '../../support/values.js';
import type { StackView } from '../contract/checks.js';
import type { EmitContext } from '../contract/provider.js';
import type { Stack } from '../contract/templates.js';

/** A context for emitting a value a second time, when its problems have been reported already. */
export const SILENT: EmitContext = { stackName: '', error: () => {}, warn: () => {} };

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

export function describeKind(value: Json): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return value === null ? 'null' : 'an object';
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
}

/** The diagnostic of a value that is not of the kind of an example. The caller passes over expressions. */
export function checkKind(value: Json | undefined, example: Json, path: Path): Diagnostic[] {
  if (value === undefined || value === null || describeKind(value) === describeKind(example)) return [];
  // The clouds read some text as a number or a boolean.
  if (typeof value === 'string' && typeof example !== 'object' && /^(\d+|true|false)$/i.test(value)) return [];
  return [error('invalid-value', path, `${path.at(-1)} must be ${describeKind(example)}, not ${describeKind(value)}`)];
}
