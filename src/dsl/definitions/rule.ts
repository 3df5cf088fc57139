import { type Place, SparkleError } from '../../support/errors.js';
import { isMap } from '../../support/values.js';
import { callSite } from '../call-site.js';
import { DEFAULT_PROVIDER } from './definitions.js';
import { checkChoice, checkOptions, show } from './options.js';

/** Shared between copies of the library, since a pack may bring its own. */
const BRAND: unique symbol = Symbol.for('sparkleformation.rule');

/** Emitted data, in the cloud's own spelling. It is frozen. */
// biome-ignore lint/suspicious/noExplicitAny: a rule reads any key at any depth
export type EmittedData = Readonly<Record<string, any>>;

/** The options of `rule`. */
export interface RuleOptions {
  /** `'aws'` if absent. `'any'` runs it on every provider's templates. */
  readonly provider?: string;
  /** `'error'` if absent. */
  readonly severity?: 'error' | 'warning';
  /** Why the rule exists. It is the hint of a report that gives none. */
  readonly description?: string;
}

/** Where a lint rule's finding is, and how to fix it. */
export interface ReportOptions {
  /** The value at fault, as `Properties.Tags.0` or as a list of keys, from the resource or the template. */
  readonly at?: string | readonly (string | number)[];
  readonly hint?: string;
}

/** One resource, as a rule sees it. */
export interface RuleResource {
  /** Its logical name. */
  readonly name: string;
  readonly type: string;
  /** The whole resource, and the part of it under `Properties`, which is empty if it has none. */
  readonly body: EmittedData;
  readonly properties: EmittedData;
  /** Reports a problem, at the line of source that wrote the value. */
  report(message: string, options?: ReportOptions): void;
}

/** One compiled template, as a rule sees it. A rule runs once for the root and once for each nested stack. */
export interface RuleStack {
  /** The name of its template. */
  readonly name: string;
  /** `''`, or `Child/Grandchild`. */
  readonly path: string;
  readonly provider: string;
  /** The template, less its children. */
  readonly template: EmittedData;
  /** Its resources of these types, or all of them. */
  resources(...types: string[]): RuleResource[];
  /** Reports a problem, at the line of source that wrote the value. */
  report(message: string, options?: ReportOptions): void;
}

/** What `rule()` gives. */
export interface Rule extends RuleOptions {
  readonly [BRAND]: true;
  readonly name: string;
  readonly provider: string;
  readonly severity: 'error' | 'warning';
  readonly check: (stack: RuleStack) => unknown;
  /** Where it was made. */
  readonly place: () => Place | undefined;
}

/**
 * Defines a rule for `sfn lint`. Export it from a file in a pack's `rules/`. The check may be `async`.
 *
 * @example
 * export default rule('queues-are-encrypted', (stack) => {
 *   for (const queue of stack.resources('AWS::SQS::Queue')) {
 *     if (!queue.properties.KmsMasterKeyId) queue.report(`${queue.name} has no key`);
 *   }
 * });
 */
export function rule(name: string, check: Rule['check']): Rule;
export function rule(name: string, options: RuleOptions, check: Rule['check']): Rule;
export function rule(name: unknown, ...rest: unknown[]): Rule {
  const [options, check] = (rest.length < 2 ? [{}, rest[0]] : rest) as [RuleOptions, Rule['check']];
  const hint = "write rule('name', { …options }, (stack) => { … }); the options may be left out";
  if (typeof name !== 'string' || name === '') throw new SparkleError({ message: 'rule() needs a name', hint });
  if (typeof check !== 'function')
    throw new SparkleError({ message: `rule() needs a check, not ${show(check)}`, hint });
  checkOptions('a rule', options, ['provider', 'severity', 'description']);
  checkChoice('severity', options.severity, ['error', 'warning']);
  const { provider = DEFAULT_PROVIDER, severity = 'error', description } = options;
  return Object.freeze({ [BRAND]: true as const, name, provider, severity, description, check, place: callSite(rule) });
}

export function isRule(value: unknown): value is Rule {
  return isMap(value) && (value as Partial<Rule>)[BRAND] === true;
}
