import type { Path, Scalar } from '../../support/values.js';

/**
 * Generated code as a tree. A template's text enters only as a literal or a key, which the printer
 * quotes, so it cannot become code.
 */
export type Code = Syntax & {
  /** Where it came from in the document, for the comments there. */
  readonly at?: Path;
};

type Syntax =
  | { readonly kind: 'builder' }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'literal'; readonly value: Scalar }
  | { readonly kind: 'list'; readonly items: readonly Code[] }
  | { readonly kind: 'object'; readonly entries: readonly (readonly [key: string, value: Code])[] }
  | { readonly kind: 'member'; readonly of: Code; readonly key: string | number }
  | { readonly kind: 'call'; readonly callee: Code; readonly args: readonly Code[] }
  | { readonly kind: 'tagged'; readonly tag: Code; readonly parts: readonly (string | Code)[] }
  | { readonly kind: 'assignment'; readonly target: Code; readonly value: Code }
  /** Printed as the bare value if nothing uses the variable. */
  | { readonly kind: 'declaration'; readonly variable: Variable; readonly value: Code };

export interface Variable {
  /** The name in the template, from which the printer makes an identifier. */
  readonly about: string;
  /** Its name, if it is declared outside the body that is printed. */
  readonly identifier?: string;
  used: boolean;
}

export const builder: Code = { kind: 'builder' };

export function literal(value: Scalar): Code {
  return { kind: 'literal', value };
}

export function member(of: Code, key: string | number): Code {
  return { kind: 'member', of, key };
}

export function call(callee: Code, ...args: Code[]): Code {
  return { kind: 'call', callee, args };
}

/** `t.name(…)`. */
export function helper(name: string, args: readonly Code[]): Code {
  return { kind: 'call', callee: member(builder, name), args };
}

/** `t.fn.name(…)`. */
export function fn(name: string, args: readonly Code[]): Code {
  return { kind: 'call', callee: member(member(builder, 'fn'), name), args };
}

export function raw(code: Code): Code {
  return helper('raw', [code]);
}

export function use(variable: Variable): Code {
  variable.used = true;
  return { kind: 'variable', variable };
}

export function assignment(node: Code, key: string, value: Code, at: Path): Code {
  return { kind: 'assignment', target: member(node, key), value, at };
}

/** `t.str` where it joins exactly these parts and reads well, else `t.join`. There must be two or more. */
export function joined(parts: readonly Code[]): Code {
  const texts = parts.map((part) => (part.kind === 'literal' && typeof part.value === 'string' ? part.value : part));
  const fits = texts.every((part, index) =>
    typeof part === 'string' ? part !== '' && typeof texts[index + 1] !== 'string' : isShort(part, 2),
  );
  const hasText = texts.some((part) => typeof part === 'string');
  return fits && hasText ? { kind: 'tagged', tag: member(builder, 'str'), parts: texts } : helper('join', parts);
}

/** Whether it can stand within a template literal, which is never wrapped. */
function isShort(code: Code, calls: number): boolean {
  if (code.kind === 'member') return isShort(code.of, calls);
  if (code.kind !== 'call') return code.kind === 'builder' || code.kind === 'variable';
  const isShortArgument = (arg: Code): boolean =>
    arg.kind === 'literal' ? !String(arg.value).includes('\n') : isShort(arg, calls - 1);
  return calls > 0 && code.args.length <= 2 && code.args.every(isShortArgument);
}
