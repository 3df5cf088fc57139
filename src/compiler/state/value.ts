import type { CompileParameter } from '../../dsl/definitions/compile-parameter.js';
import { show } from '../../dsl/definitions/options.js';
import { Expression } from '../../dsl/values/expression.js';
import { violatedBy } from '../../providers/neutral/constraints.js';
import { convertValue } from '../../providers/neutral/parameter-values.js';
import { SparkleError } from '../../support/errors.js';
import { parseJsonOrUndefined } from '../../support/json.js';
import { withoutNumerals } from '../../support/numerals.js';
import type { Json } from '../../support/values.js';

/** Converts and checks the value of a compile-time parameter. It may be text, or already typed. */
export function compileValue(name: string, declaration: CompileParameter, written: unknown): unknown {
  const refuse = (value: unknown, demand: string): never => {
    const given = value instanceof Expression ? 'an expression, which has no value until deployment' : show(value);
    throw new SparkleError(`the compile-time parameter '${name}' ${demand}, not ${given}`);
  };
  const { type = 'string' } = declaration;
  const input = withoutNumerals(written, type === 'string');
  if (type === 'complex') return typeof input === 'string' ? parseComplex(input) : input;
  const one = (item: unknown): unknown => {
    const value = convert(type, item) ?? refuse(item, `must be a ${type}`);
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      refuse(item, "must be small enough to keep all its digits (else use the type 'string')");
    }
    const demand = violatedBy(value, { ...declaration, rules: { patternSyntax: 'javascript' } });
    return demand ? refuse(value, demand) : value;
  };
  if (!declaration.multiple) return one(input);
  if (typeof input !== 'string') return [input].flat().map(one);
  return input.trim() === '' ? [] : input.split(',').map((item) => one(item.trim()));
}

/** JSON is the only way to give structure on a command line. Text that does not look like JSON stays text. */
function parseComplex(text: string): unknown {
  if (!/^\s*[[{]/.test(text)) return text;
  const value = parseJsonOrUndefined(text);
  if (value !== undefined) return value;
  throw new SparkleError({ message: `${show(text)} is not valid JSON`, hint: 'a complex value is given as JSON' });
}

function convert(type: 'string' | 'number' | 'boolean', input: unknown): Json | undefined {
  const value = typeof input === 'object' ? undefined : convertValue(type, input);
  if (type !== 'number') return value;
  return Number.isFinite(Number(value)) ? Number(value) : undefined;
}
