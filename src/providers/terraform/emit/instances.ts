// `for_each` takes a map or a set of strings. JSON has no sets, and most functions give lists.

import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asMap, dig } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';
import { functionCall } from '../../shared/builder-values.js';
import { words } from '../../shared/check-helpers.js';
import { readVariable, typeConstraint } from '../model/parameters.js';
import { type Key, parseKeys } from '../model/syntax.js';
import { findAddress } from './declarations.js';
import { kindOf, sourceOf } from './nesting.js';

/** A list, by whether its items must first be made strings. */
type ListKind = 'numbers' | 'other';

const GIVES_LIST = words(`cidrsubnets coalescelist compact concat distinct flatten formatlist keys matchkeys range
  regexall reverse slice sort split tolist values`);
/** These give one of their arguments. */
const CHOOSES = words('coalesce if nonsensitive try');

/** The value of a `for_each`, made a set if it is certainly a list. Anything else may be a map, and stays as written. */
export function asInstances(stack: Stack, value: Value): Value {
  const list = listKindOf(stack, value, []);
  if (list === 'numbers') return functionCall('toset', functionCall('formatlist', '%s', value));
  return list || kindOf(stack, value) === 'list' ? functionCall('toset', value) : value;
}

/** Undefined unless the value is certainly a list. `outer` are the expressions that led here, since locals may form a cycle. */
function listKindOf(start: Stack, written: Value | undefined, outer: readonly Value[]): ListKind | undefined {
  const [stack, value] = sourceOf(start, written);
  if (Array.isArray(value))
    return value.length > 0 && value.every((item) => typeof item === 'number') ? 'numbers' : 'other';
  if (!(value instanceof Expression) || outer.includes(value)) return undefined;
  const kindOfInner = (inner: Value | undefined): ListKind | undefined => listKindOf(stack, inner, [...outer, value]);

  const [section, name = '', ...keys] = namedBy(stack, value);
  if (section === 'locals') return kindOfInner(dig(stack.body, [section, name, ...keys.map(String)]));
  if (section === 'parameters' && keys.length === 0) {
    const declaration = asMap(dig(stack.body, [section, name]));
    const { kind, numericItems } = readVariable(declaration);
    if (kind !== 'list' || typeConstraint(declaration)?.startsWith('set')) return undefined;
    return numericItems ? 'numbers' : 'other';
  }

  const { term } = value;
  const outline = term.kind === 'native' ? outermost(String(term.value)) : '';
  if (outline === '[]') return 'other';
  const called = term.kind === 'call' ? term.name : (/^(\w+)\(\)$/.exec(outline)?.[1] ?? '');
  const args = term.kind === 'call' ? term.args.slice(called === 'if' ? 1 : 0).map(kindOfInner) : [];
  const isList = GIVES_LIST.includes(called) || (CHOOSES.includes(called) && args.length > 0 && args.every(Boolean));
  if (!isList) return undefined;
  return called === 'range' || args.includes('numbers') ? 'numbers' : 'other';
}

/** The section and name of what an expression refers to, and the keys after that. Empty if it is no plain reference. */
function namedBy(stack: Stack, { term }: Expression): [section?: string, name?: string, ...keys: Key[]] {
  if (term.kind === 'member') {
    const [section, name, ...keys] = typeof term.key === 'object' ? [] : namedBy(stack, term.of);
    return [section, name, ...keys, String(term.key)];
  }
  if (term.kind === 'ref' && !term.target.name.includes('.')) {
    const { name, section } = stack.follow(term.target);
    const sections = section ? [section] : ['parameters', 'resources', 'locals'];
    return [sections.find((each) => dig(stack.body, [each, name]) !== undefined), name];
  }
  const code = term.kind === 'ref' ? term.target.name : term.kind === 'native' ? String(term.value).trim() : '';
  const [found, keys = []] = (/^[\w.-]+$/.test(code) && findAddress(stack, parseKeys(code))) || [];
  return [found?.path[0], found?.path[1], ...keys];
}

/** Code with its strings and brackets emptied: `keys(var.a)` is `keys()`, and `[1, 2][0]` is `[][]`. */
function outermost(code: string): string {
  let [depth, kept] = [0, ''];
  for (const character of code.replace(/"(\\.|[^"\\])*"/g, '""').trim()) {
    if (')]}'.includes(character)) depth--;
    if (depth === 0) kept += character;
    if ('([{'.includes(character)) depth++;
  }
  return kept;
}
