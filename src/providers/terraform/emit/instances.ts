// `for_each` takes a map or a set of strings. JSON has no sets, and most functions give lists.

import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asMap, dig, isMap, type Json, type Path } from '../../../support/values.js';
import type { Stack } from '../../contract/provider.js';
import { typeConstraint } from '../model/parameters.js';
import { declarationAt } from './declarations.js';
import type { Module } from './module.js';
import { kindOf, sourceOf } from './nesting.js';

const GIVES_TEXTS = /^(cidrsubnets|compact|formatlist|keys|sort|split)$/;
const GIVES_KEYED = /^(fileset|merge|set(intersection|subtract|union)|tomap|toset|transpose|zipmap)$/;

/** The value of a resource's or a module's `for_each`, with any list made a set. */
export function emitInstances({ stack, values }: Module, value: Value, at: Path): Json {
  const form = formOf(stack, value);
  if (form === 'keyed') return values.template(value, at);
  if (form === 'texts') return values.template(new Expression({ kind: 'call', name: 'toset', args: [value] }), at);
  // Only a list has keys that are numbers, so this keys a list by its items and leaves a map or a set as it is.
  // `try(toset(…), …)` would make a map unknown as a whole if one of its values is.
  const items = values.code(value, { at, isIndirect: true });
  const grouped = `{ for key, item in (${items}) : (key == tostring(key) ? key : item) => item... }`;
  return `\${{ for key, items in ${grouped} : key => items[0] }}`;
}

/** `texts` is a list of strings, and `keyed` a map or a set. Undefined if only Terraform can tell. */
function formOf(start: Stack, written: Value, locals: readonly string[] = []): 'texts' | 'keyed' | undefined {
  const [stack, value] = sourceOf(start, written);
  if (Array.isArray(value)) return value.some((item) => typeof item === 'number') ? undefined : 'texts';
  if (!(value instanceof Expression)) return value === undefined ? undefined : 'keyed';
  const { term } = value;
  if (term.kind === 'call' || term.kind === 'native') {
    const name = term.kind === 'call' ? term.name : (/^\s*(\w+)\(.*\)\s*$/s.exec(String(term.value))?.[1] ?? '');
    const isObject = term.kind === 'native' && /^\s*\{.*\}\s*$/s.test(String(term.value));
    return isObject || GIVES_KEYED.test(name) ? 'keyed' : GIVES_TEXTS.test(name) ? 'texts' : undefined;
  }
  if (term.kind !== 'ref' && term.kind !== 'attr') return undefined;
  const { name, section } = stack.follow(term.target);
  const declared = (within: string): Value | undefined =>
    (section ?? within) === within ? dig(stack.body, [within, name]) : undefined;
  const [variable, local] = [declared('parameters'), declared('locals')];
  if (term.kind === 'ref' && isMap(variable)) {
    const type = typeConstraint(asMap(variable)) ?? '';
    if (kindOf(stack, value) === 'list') return type.includes('number') ? undefined : 'texts';
    return type === 'any' && !isMap(variable.default) ? undefined : 'keyed';
  }
  if (declared('resources'))
    return declarationAt(stack, ['resources', name]).repeatedBy === 'for_each' ? 'keyed' : undefined;
  const isNewLocal = term.kind === 'ref' && local !== undefined && !locals.includes(name);
  return isNewLocal ? formOf(stack, local, [...locals, name]) : undefined;
}
