import type { FunctionTools } from '../../../dsl/dialect/dialect.js';
import type { Expression } from '../../../dsl/values/expression.js';
import { SparkleError } from '../../../support/errors.js';
import { fold, suggest } from '../../../support/names.js';
import { ENVIRONMENT } from '../model/jinja-code.js';
import { endOfCode, showTag, type Tag } from '../model/text.js';
import type { GoogleFunctions } from './types.js';

/** Each is a call, named for the kind of its tag, whose one argument is Jinja code. */
export function googleFunctions(tools: FunctionTools): Record<keyof GoogleFunctions, (input: unknown) => Expression> {
  function tag(helper: string, kind: Tag['kind'], input: unknown): Expression {
    const braces = kind === 'expression' ? /^\{\{-?(.*?)-?\}\}$/s : /^\{%-?(.*?)-?%\}$/s;
    const code = textArgument(helper, input).trim().replace(braces, '$1').trim();
    const whole = showTag({ kind, code });
    if (code !== '' && endOfCode(whole, 2, kind) === whole.length - 2) return tools.call(kind, [code]);
    throw new SparkleError({
      message: `t.fn.${helper} takes one Jinja ${kind}, not ${JSON.stringify(input)}`,
      hint: 'close every quote and bracket; put several together with t.join(…)',
    });
  }

  return {
    env(input): Expression {
      const typed = textArgument('env', input);
      const name = ENVIRONMENT.find((known) => fold(known) === fold(typed));
      if (name) return tools.call('expression', [`env["${name}"]`]);
      throw new SparkleError({
        message: `Deployment Manager has no environment variable '${typed}'`,
        hint: suggest(typed, ENVIRONMENT),
      });
    },
    expr: (input) => tag('expr', 'expression', input),
    statement: (input) => tag('statement', 'statement', input),
  };
}

function textArgument(helper: string, input: unknown): string {
  if (typeof input === 'string') return input;
  throw new SparkleError({
    message: `t.fn.${helper} takes plain text`,
    hint: `within Jinja, a parameter is properties["name"]`,
  });
}
