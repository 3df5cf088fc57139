import { createHash } from 'node:crypto';
import type { Builder } from 'sparkleformation';
import type { Core } from './load.js';
import { contentOf, isRecord, mapMembers } from './records.js';
import type { Tokens } from './types.js';

/**
 * Carries the template's expressions through the CDK. Each travels as a `Ref` to a made-up name, and is put back
 * afterwards, so the compiler still resolves and checks the names in it.
 */
export class Placeholders {
  private readonly values = new Map<string, () => unknown>();

  constructor(private readonly core: Core) {}

  /**
   * The name depends only on `identity`. Some constructs, such as a function's version, hash their properties into a
   * logical ID, which must change when a value does and at no other time.
   */
  add(identity: unknown, value: () => unknown): { Ref: string } {
    const name = `Sfn${createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32)}`;
    this.values.set(name, value);
    return { Ref: name };
  }

  /** A synthesized value with the expressions put back. */
  restore(value: unknown): unknown {
    const restored = isRecord(value) && typeof value.Ref === 'string' ? this.values.get(value.Ref) : undefined;
    return restored ? restored() : mapMembers(value, (member) => this.restore(member));
  }

  tokens(t: Builder): Tokens {
    const { Token } = this.core;
    const carry = (helper: string, given: unknown): unknown => {
      const value: unknown = t.read(given);
      const isNative = isRecord(value) && /^(Ref|Fn::\w+)$/.test(Object.keys(value).join());
      if (value === undefined || value === null || Array.isArray(value) || (isRecord(value) && !isNative)) {
        const hint = 'for a parameter or a resource, wrap it in t.ref(…) or t.attr(…)';
        throw new Error(`${helper}(…) was given something that is neither one value nor an expression\n${hint}`);
      }
      return typeof value === 'object' ? this.add(contentOf(value), () => value) : value;
    };
    const text: Tokens['text'] = (given) => {
      const value = carry('text', given);
      return isRecord(value) ? Token.asString(value) : String(value);
    };
    return {
      text,
      number(given) {
        const value = carry('number', given);
        if (isRecord(value)) return Token.asNumber(value);
        if (Number.isNaN(Number(value))) throw new Error(`number(…) was given '${value}', which is not a number`);
        return Number(value);
      },
      list(given) {
        if (Array.isArray(given)) return [...given].map(text);
        const value = carry('list', given);
        if (isRecord(value)) return Token.asList(value);
        throw new Error(`list(…) was given '${value}', which is not a list`);
      },
    };
  }
}
