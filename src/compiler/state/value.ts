import type { CompileParameter } from '../../dsl/compile-parameter.js';
import { Expression } from '../../dsl/expression.js';
import { show } from '../../dsl/options.js';
import { SparkleError } from '../../support/errors.js';

/** Converts and checks the value of a compile-time parameter. It may be text, or already typed. */
export function compileValue(name: string, declaration: CompileParameter, input: unknown): unknown {
  const refuse = (value: unknown, rule: string): never => {
    const given = value instanceof Expression ? 'an expression, which has no value until deployment' : show(value);
    throw new SparkleError(`the compile-time parameter '${name}' must ${rule}, not ${given}`);
  };
  if (declaration.type === 'complex') return typeof input === 'string' ? parseComplex(input) : input;
  const one = (item: unknown): unknown => {
    const value = convert(declaration.type ?? 'string', item) ?? refuse(item, `be a ${declaration.type ?? 'string'}`);
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      refuse(item, "be small enough to keep all its digits (else use the type 'string')");
    }
    const broken = brokenRule(declaration, value);
    return broken ? refuse(value, broken) : value;
  };
  if (!declaration.multiple) return one(input);
  if (typeof input !== 'string') return [input].flat().map(one);
  return input.trim() === '' ? [] : input.split(',').map((item) => one(item.trim()));
}

/** JSON is the only way to give structure on a command line. Other text stands for itself. */
function parseComplex(text: string): unknown {
  if (!/^\s*[[{]/.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw new SparkleError({ message: `${show(text)} is not valid JSON`, hint: 'a complex value is given as JSON' });
  }
}

function convert(type: string, input: unknown): string | number | boolean | undefined {
  if (typeof input === 'object' || typeof input === 'function' || input === undefined) return undefined;
  const text = String(input);
  if (type === 'boolean') return /^(true|false)$/i.test(text.trim()) ? /t/i.test(text) : undefined;
  if (type !== 'number') return text;
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined;
}

function brokenRule(declaration: CompileParameter, value: string | number | boolean): string | undefined {
  const { allowedValues, allowedPattern, minLength, maxLength, minValue, maxValue } = declaration;
  const text = String(value);
  if (allowedValues && !allowedValues.some((allowed) => String(allowed) === text))
    return `be one of ${allowedValues.join(', ')}`;
  if (allowedPattern !== undefined) {
    const { source, flags } = new RegExp(allowedPattern);
    if (!new RegExp(`^(?:${source})$`, flags).test(text)) return `match ${String(allowedPattern)}`;
  }
  if (minLength !== undefined && text.length < minLength) return `have at least ${minLength} characters`;
  if (maxLength !== undefined && text.length > maxLength) return `have at most ${maxLength} characters`;
  if (minValue !== undefined && !(Number(value) >= minValue)) return `be at least ${minValue}`;
  if (maxValue !== undefined && !(Number(value) <= maxValue)) return `be at most ${maxValue}`;
  return undefined;
}
