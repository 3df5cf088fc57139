// What the catalog shows to be wrong with a property, where AWS's validator is silent.

import { show } from '../../../../dsl/definitions/options.js';
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { asList, asMap, type Json, own } from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import { didYouMean } from '../../../shared/check-helpers.js';
import type { Kind } from '../../model/catalog/spec.js';
import { isNative } from '../../model/keys.js';
import { EVENT_TYPES, samKind } from '../../model/sam/index.js';
import type { TypedValue } from '../typed-values.js';
import { LIST_FUNCTIONS } from './functions.js';

/** The properties without which SAM refuses an event, by its type. */
const REQUIRED_IN_EVENT: Readonly<Record<string, readonly string[]>> = {
  Api: ['Path', 'Method'],
  Cognito: ['UserPool', 'Trigger'],
  DynamoDB: ['Stream'],
  IoTRule: ['Sql'],
  Kinesis: ['Stream'],
  S3: ['Bucket', 'Events'],
  Schedule: ['Schedule'],
  ScheduleV2: ['ScheduleExpression'],
  SNS: ['Topic'],
  SQS: ['Queue'],
};

export function checkProperties(view: StackView, typed: readonly TypedValue[]): Diagnostic[] {
  const isSam = ({ spec, path }: TypedValue): boolean => samKind(spec.type) !== undefined || path[0] === 'Globals';
  return [
    ...typed.flatMap(checkContainer),
    ...typed.filter(isSam).flatMap(checkSamValue),
    ...(view.template.Transform === undefined ? typed.flatMap(checkNull) : []),
    ...checkEvents(view),
    ...checkIgnoreGlobals(view),
  ];
}

function isMapKind(kind: Kind): boolean {
  return typeof kind === 'object' && ('map' in kind || 'struct' in kind);
}

function checkContainer({ path, value, kinds, isLoneItem }: TypedValue): Diagnostic[] {
  const name = path.findLast((key) => !/^(\d+|Fn::If)$/.test(key));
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

function checkNull({ path, value }: TypedValue): Diagnostic[] {
  if (value !== null || path.at(-1) === 'Properties') return [];
  const hint = 'CloudFormation refuses null in a template; give it a value, or remove it';
  return [warning('invalid-value', path, `${path.at(-1)} has no value`, hint)];
}

/** The validator has no schemas for SAM's types. */
function checkSamValue({ path, value, kinds, spec, fields }: TypedValue): Diagnostic[] {
  if (typeof value === 'string') {
    if (kinds.every((kind) => kind === 'number') && /^[^{\d]+$/.test(value))
      return [error('F3012', path, `${show(value)} is not a number`)];
    const isEventType = path.at(-1) === 'Type' && path.at(-3) === 'Events' && !EVENT_TYPES.includes(value);
    if (!isEventType) return [];
    // A name that is like no known one may be newer than this list.
    const hint = didYouMean(value, EVENT_TYPES);
    return [(hint ? error : warning)('invalid-value', path, `${show(value)} is not a type of event`, hint)];
  }
  if (isNative(asMap(value)) || !kinds.every((kind) => typeof kind === 'object' && 'struct' in kind)) return [];
  const isGlobal = path[0] === 'Globals';
  // SAM checks the names at the top. Below it, it passes some on and ignores others. A name that is like
  // no known one may be newer than the catalog.
  const isTop = isGlobal ? path.length <= 2 : fields === spec.properties;
  return Object.keys(asMap(value)).flatMap((key) => {
    if (Object.hasOwn(fields, key) || key.startsWith('Fn::')) return [];
    const hint = didYouMean(key, Object.keys(fields));
    if (!isTop && hint === undefined) return [];
    const owner = isTop && !isGlobal ? spec.type : path.slice(isGlobal ? 0 : -1).join('.');
    return (isTop && (isGlobal || hint) ? error : warning)(
      'F3002',
      [...path, key],
      `${owner} has no property '${key}'`,
      hint,
    );
  });
}

function checkEvents({ resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ type, path, properties }) =>
    Object.entries(samKind(type) ? asMap(properties.Events) : {}).flatMap(([name, event]) => {
      const { Type, Properties } = asMap(event);
      const keys = Object.keys(asMap(Properties));
      const missing = (own(REQUIRED_IN_EVENT, String(Type)) ?? []).filter((key) => !keys.includes(key));
      if (missing.length === 0 || keys.some((key) => key.startsWith('Fn::'))) return [];
      const message = `the ${Type} event ${name} needs ${missing.join(' and ')}`;
      return error('F3003', [...path, 'Properties', 'Events', name], message, 'add it under Properties');
    }),
  );
}

function checkIgnoreGlobals({ template, resources }: StackView): Diagnostic[] {
  return resources.flatMap(({ type, path, body }) => {
    const globals = Object.keys(asMap(asMap(template.Globals)[samKind(type) ?? '']));
    return asList<Json>(body.IgnoreGlobals).flatMap((key) => {
      if (typeof key !== 'string' || key === '*' || globals.length === 0 || globals.includes(key)) return [];
      const message = `IgnoreGlobals names '${key}', which Globals does not set`;
      return error('invalid-value', [...path, 'IgnoreGlobals'], message, didYouMean(key, globals));
    });
  });
}
