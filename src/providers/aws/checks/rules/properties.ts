// What the catalog shows to be wrong with a property, where AWS's validator is silent.

import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { asMap } from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import type { Kind } from '../../model/catalog/spec.js';
import { propertyAt } from '../paths.js';
import type { TypedValue } from '../typed-values.js';
import { LIST_FUNCTIONS } from './functions.js';

export function checkProperties(view: StackView, typed: readonly TypedValue[]): Diagnostic[] {
  const containers = typed.filter(({ value }) => typeof value === 'object');
  const nulls = view.template.Transform === undefined ? typed.filter(({ value }) => value === null) : [];
  return [...containers.flatMap(checkContainer), ...nulls.flatMap(checkNull)];
}

function isMapKind(kind: Kind): boolean {
  return typeof kind === 'object' && ('map' in kind || 'struct' in kind);
}

function checkContainer({ path, value, kinds, isLoneItem }: TypedValue): Diagnostic[] {
  const name = propertyAt(path);
  if (isLoneItem) {
    const hint = 'CloudFormation reads it as a list of one for some types, and refuses it for others';
    return [warning('single-item', path, `${name} takes a list, and is given one object`, hint)];
  }
  const isList = Array.isArray(value) || LIST_FUNCTIONS.some((key) => Object.hasOwn(asMap(value), key));
  // The validator does not judge the result of a function, or the values of a map.
  if (isList && kinds.every((kind) => kind === 'string'))
    return [warning('F3012', path, `${name} takes text, and is given a list`, 'make text of it with Fn::Join')];
  if (!Array.isArray(value) || !kinds.every(isMapKind)) return [];
  const report = value.length > 0 ? error : warning;
  return [report('F3012', path, `${name} takes a map, and is given a list`, 'write it as { NAME: VALUE }')];
}

function checkNull({ path }: TypedValue): Diagnostic[] {
  if (path.at(-1) === 'Properties') return [];
  const hint = 'CloudFormation refuses null in a template; give it a value, or remove it';
  return [warning('invalid-value', path, `${path.at(-1)} has no value`, hint)];
}
