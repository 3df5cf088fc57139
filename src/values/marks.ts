// An evaluated value is plain JSON, and undefined if it is absent. A part of it that is unknown or secret is a mark: a
// piece of text, so that it can be joined with other text and compared. A mark that is a whole value may stand for a
// value of any type. Beside its label it carries what it depends on, which is never shown.

import { sha256 } from '../support/sha256.js';
import { hasText, isMap, type Json, mapValues } from '../support/values.js';
import { MASK } from './secrets.js';
import { derivedStandIn, holdsStandIn } from './stand-ins.js';

/** Label, dependencies, digest, and `!` for a secret. The delimiters are Unicode noncharacters, set aside for such use. */
const MARK = /\ufdd0([^\ufdd0-\ufdd2]*)\ufdd1([\w,-]*):\w*!?\ufdd2/g;
const SECRET_END = '!\ufdd2';

/** Among a value's dependencies, it stands for an output of a stack that is still to be deployed. */
export const PENDING = '?';
/** Among a value's dependencies, it stands for what the cloud looks up anew at each deployment. */
export const LOOKED_UP = '*';
/** Put before a dependency's path, it says that only the resource's identity counts. */
const IDENTITY = '=';

function encode(label: string, dependencies: readonly string[], digest: string, isSecret: boolean): string {
  const paths = dependencies.map((path) => Buffer.from(path).toString('base64url')).join(',');
  return `\ufdd0${label.replace(/[\ufdd0-\ufdd2]/g, '')}\ufdd1${paths}:${digest}${isSecret ? '!' : ''}\ufdd2`;
}

/** A secret parameter's value, which no evaluator is given. */
export const SECRET: string = encode(MASK, [], '', true);

/** A secret that the cloud fetches. It is shown as `source`, which only says where it is kept. */
export function secretFrom(source: string): string {
  return encode(readableText(source), encodedDependencies(source), '', true);
}

/** Any other value that the cloud fetches at each deployment. It is shown as `source` too. */
export function lookedUpFrom(source: string): string {
  return encode(readableText(source), [...encodedDependencies(source), LOOKED_UP], '', false);
}

/** An unknown value that is shown as `${name}`, and comes from the resources at these paths. */
export function placeholder(name: string, ...dependencies: string[]): string {
  return encode(`\${${name}}`, dependencies, '', false);
}

/** An unknown ID, name or address of the resource at a path. It changes only when the resource is replaced. */
export function identityOf(name: string, path: string): string {
  return placeholder(name, IDENTITY + path);
}

/** An unknown value that is computed from `inputs`. It differs whenever they do, and is secret if one of them is. */
export function computed(label: string, inputs: Json): string {
  const digest = sha256(JSON.stringify(inputs)).slice(0, 16);
  return encode(`\${${readableText(label)}}`, encodedDependencies(inputs), digest, isSecret(inputs));
}

/** The same mark with another label. */
export function shownAs(label: string, mark: string): string {
  return `\ufdd0${readableText(label)}${mark.slice(mark.indexOf('\ufdd1'))}`;
}

/** A call that cannot be evaluated, such as `${Select(0, GetAZs())}`. */
export function unresolvedCall(name: string, args: readonly Json[]): string {
  return computed(`${name}(${args.map(labelOf).join(', ')})`, [name, ...args]);
}

/**
 * Calls a function that looks into its arguments, so that it cannot drop a mark. With an unknown argument it is not
 * run, and its result is unknown. Text that it makes from a rehearsal's stand-in for a secret is a stand-in too.
 * A function that only picks or joins values needs no wrapper, since the marks go along.
 */
export function callWithMarks(name: string, args: readonly Json[], run: () => Json): Json {
  if (!isKnown([...args])) return unresolvedCall(name, args);
  const result = run();
  const hasLostSecret = typeof result === 'string' && result !== '' && !isSecret(result) && isSecret([...args]);
  return hasLostSecret ? derivedStandIn([name, ...args]) : result;
}

/** An unknown condition, without its secrecy: what a secret only chooses between is not made from it. */
export function asChoice(condition: string): string {
  return condition.replaceAll(SECRET_END, SECRET_END.slice(1));
}

/** A value as it reads inside another mark's label. */
export function labelOf(value: Json): string {
  if (typeof value !== 'string') return JSON.stringify(readable(value));
  const text = readableText(value);
  return isMark(value) ? text.replace(/^\$\{(.*)\}$/s, '$1') : text;
}

/** Whether a value is one mark and nothing else, so that even its type is unknown. */
export function isMark(value: Json | undefined): value is string {
  return typeof value === 'string' && value.startsWith('\ufdd0') && value.match(MARK)?.[0] === value;
}

export function isKnown(value: Json | undefined): boolean {
  return !hasText(value, holdsMark);
}

function holdsMark(text: string): boolean {
  return text.includes('\ufdd0');
}

/** Whether a secret went into any part of a value, as a mark or as a rehearsal's stand-in. */
export function isSecret(value: Json | undefined): boolean {
  return hasText(value, (text) => text.includes(SECRET_END) || holdsStandIn(text));
}

function encodedDependencies(value: Json | undefined): string[] {
  const encoded = [...JSON.stringify(value ?? null).matchAll(MARK)].flatMap(([, , paths = '']) => paths.split(','));
  return [...new Set(encoded)].filter(Boolean).map((path) => Buffer.from(path, 'base64url').toString());
}

/** The paths of the resources that a value depends on. */
export function dependenciesOf(value: Json | undefined): string[] {
  return [...new Set(encodedDependencies(value).map((path) => (path.startsWith(IDENTITY) ? path.slice(1) : path)))];
}

/** Those of a value's dependencies that can change it without being replaced. */
export function stateDependenciesOf(value: Json | undefined): string[] {
  return encodedDependencies(value).filter((path) => !path.startsWith(IDENTITY));
}

/** A text cut into its marks and the known text around them, which is at the even positions. */
export function splitAtMarks(text: string): string[] {
  return text.split(/(\ufdd0[^\ufdd2]*\ufdd2)/);
}

/** The known parts of a text, joined. */
export function withoutMarks(text: string): string {
  return text.replace(MARK, '');
}

export function readableText(text: string): string {
  return text.replace(MARK, '$1');
}

/** A value with each mark replaced by its label. */
export function readable(value: Json): Json {
  if (typeof value === 'string') return readableText(value);
  if (Array.isArray(value)) return value.map(readable);
  return isMap(value) ? mapValues(value, readable) : value;
}

/** The same, but each mark that is made from a secret reads as the mask alone. */
export function masked(value: Json): Json {
  if (typeof value === 'string') return value.replace(MARK, (mark, label: string) => (isSecret(mark) ? MASK : label));
  if (Array.isArray(value)) return value.map(masked);
  return isMap(value) ? mapValues(value, masked) : value;
}

/** An evaluated value as text. */
export function resolvedText(value: Json | undefined): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value ?? '');
}
