import { Lexer } from 'yaml';

// The only use of the private members of `yaml`. package.json pins that package to one version for this file's sake.

const METHODS = ['parseFlowCollection', 'parseQuotedScalar'] as const;
type Step = () => Generator<string, unknown>;
type PrivateLexer = { indentNext: number } & Record<(typeof METHODS)[number], Step>;

/**
 * Most YAML 1.1 readers ignore indentation between quotes and between brackets, and many templates rely on that.
 * The library has no such option, so its lexer is told there that no indentation is due.
 */
export function lenientLexer(lexer: Lexer = new Lexer()): Lexer {
  const inner = lexer as unknown as PrivateLexer;
  if (typeof inner.indentNext !== 'number' || METHODS.some((name) => typeof inner[name] !== 'function')) {
    throw new Error(
      "the installed 'yaml' package has changed its lexer: install the version that sparkleformation's package.json names",
    );
  }
  for (const name of METHODS) {
    const step = inner[name];
    inner[name] = function* (): Generator<string, unknown> {
      const due = inner.indentNext;
      inner.indentNext = 0;
      const next = yield* step.call(lexer);
      inner.indentNext = due;
      return next;
    };
  }
  return lexer;
}
