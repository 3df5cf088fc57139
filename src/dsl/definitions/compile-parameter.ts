import { messageOf, SparkleError } from '../../support/errors.js';
import { checkChoice, checkOptions, show } from './options.js';

/** A value that is chosen when the template is compiled, and read with `t.state`. */
export interface CompileParameter {
  /** `string` if absent. A `complex` value is any JSON data, and is not recorded in `CompileState`. */
  readonly type?: 'string' | 'number' | 'boolean' | 'complex';
  readonly default?: unknown;
  readonly description?: string;
  /** A list of that type, comma-separated on the command line. */
  readonly multiple?: boolean;
  /** Whether to ask for it when the template is nested. True if absent. */
  readonly promptWhenNested?: boolean;
  readonly allowedValues?: readonly unknown[];
  /** Must match the whole value. */
  readonly allowedPattern?: string | RegExp;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minValue?: number;
  readonly maxValue?: number;
}

const KEYS: readonly (keyof CompileParameter)[] = [
  'type',
  'default',
  'description',
  'multiple',
  'promptWhenNested',
  'allowedValues',
  'allowedPattern',
  'minLength',
  'maxLength',
  'minValue',
  'maxValue',
];

/** Refuses a declaration that could not be used. */
export function checkCompileParameter(name: string, declaration: CompileParameter): void {
  const what = `compile-time parameter '${name}'`;
  checkOptions(what, declaration, KEYS);
  const { type, allowedValues = [], allowedPattern = '' } = declaration;
  checkChoice(`the type of ${what}`, type, ['string', 'number', 'boolean', 'complex']);
  if (!Array.isArray(allowedValues)) {
    throw new SparkleError(`the allowedValues of ${what} must be a list, not ${show(allowedValues)}`);
  }
  try {
    new RegExp(allowedPattern);
  } catch (error) {
    throw new SparkleError({ message: `the allowedPattern of ${what} is not valid`, hint: messageOf(error) });
  }
}
