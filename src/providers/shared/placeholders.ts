// A placeholder stands in a resolved template for a value that only the cloud knows. It is text, so it can be joined
// with other text and compared. Beside its label it carries what the value depends on, which is never shown.

import { createHash } from 'node:crypto';
import { isMap, type Json, mapValues } from '../../support/values.js';
import { MASK } from './secrets.js';

/** The delimiters are Unicode noncharacters, which are set aside for internal use. */
const PLACEHOLDER = /\ufdd0([^\ufdd0-\ufdd2]*)\ufdd1([\w,-]*):\w*\ufdd2/g;

/** Among a value's dependencies, it stands for an output of a stack that is still to be deployed. */
export const PENDING = '?';

function encode(label: string, dependencies: readonly string[], digest: string = ''): string {
  const paths = dependencies.map((path) => Buffer.from(path).toString('base64url')).join(',');
  return `\ufdd0${label.replace(/[\ufdd0-\ufdd2]/g, '')}\ufdd1${paths}:${digest}\ufdd2`;
}

export const SECRET: string = encode(MASK, []);

/** A value that is shown as `${name}`, and comes from the resources at these paths. */
export function placeholder(name: string, ...dependencies: string[]): string {
  return encode(`\${${name}}`, dependencies);
}

/** A value that is computed from `inputs`. It differs whenever they do, even if its label does not. */
export function computed(label: string, inputs: Json): string {
  const digest = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 16);
  return encode(`\${${readableText(label)}}`, dependenciesOf(inputs), digest);
}

/** A call that cannot be evaluated, such as `${Select(0, GetAZs())}`. */
export function unresolvedCall(name: string, args: readonly Json[]): string {
  return computed(`${name}(${args.map(labelOf).join(', ')})`, [name, ...args]);
}

/** A value as it reads inside another placeholder's label. */
export function labelOf(value: Json): string {
  if (typeof value !== 'string') return JSON.stringify(readable(value));
  const text = readableText(value);
  return value.match(PLACEHOLDER)?.[0] === value ? text.replace(/^\$\{(.*)\}$/s, '$1') : text;
}

export function isKnown(value: Json | undefined): boolean {
  return !JSON.stringify(value ?? null).includes('\ufdd0');
}

/** The paths of the resources that a value depends on. */
export function dependenciesOf(value: Json | undefined): string[] {
  const encoded = [...JSON.stringify(value ?? null).matchAll(PLACEHOLDER)].flatMap(([, , paths = '']) =>
    paths.split(','),
  );
  return [...new Set(encoded)].filter(Boolean).map((path) => Buffer.from(path, 'base64url').toString());
}

export function readableText(text: string): string {
  return text.replace(PLACEHOLDER, '$1');
}

/** A value with each placeholder replaced by its label. */
export function readable(value: Json): Json {
  if (typeof value === 'string') return readableText(value);
  if (Array.isArray(value)) return value.map(readable);
  return isMap(value) ? mapValues(value, readable) : value;
}

/** A resolved value as text. */
export function resolvedText(value: Json | undefined): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value ?? '');
}
