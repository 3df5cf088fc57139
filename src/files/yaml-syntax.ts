import { Composer, type CST, type Document, Lexer, type ParsedNode, Parser, type YAMLError } from 'yaml';
import type { SparkleError } from '../support/errors.js';
import { MAX_DEPTH, Memory, tooDeep } from './limits.js';
import type { RawComment, Source } from './source.js';

const QUOTE = 'put quotes around text that holds special characters';

/** By the library's error code. Its own messages quote the file, which may hold a secret. */
const REASONS: Readonly<Record<string, readonly [reason: string, hint: string]>> = {
  TAB_AS_INDENT: ['a tab is used as indentation', 'indent with spaces'],
  BAD_INDENT: ['the indentation is uneven, or a bracket is never closed', 'line up the items of one level'],
  BAD_DQ_ESCAPE: ['an unknown escape in double quotes', 'write a backslash as \\\\, or use single quotes'],
  BAD_SCALAR_START: ['a value starts with a reserved character', QUOTE],
  BLOCK_AS_IMPLICIT_KEY: ["a value holds ': ', or the next line is indented too far", QUOTE],
  MULTILINE_IMPLICIT_KEY: ["a key lacks its ':', or the indentation is uneven", "write 'key: value'"],
  MISSING_CHAR: ["a closing quote or bracket, a ',', a ':' or a space is missing", 'check this line and the one above'],
  MULTIPLE_TAGS: ['a value has two tags', "write the outer one in full, as in 'Fn::Base64: !Sub …'"],
};

interface Syntax {
  readonly contents: ParsedNode | null;
  readonly comments: RawComment[];
}

/** Parses YAML into nodes whose scalars are all text, and lists its comments. */
export function parseSyntax(source: Source): Syntax {
  // The strict reading has the better errors: it stops a lost quote or bracket at the end of its block.
  const strict = compose(source, new Lexer());
  const { documents, comments, error } = strict.error ? compose(source, lenientLexer()) : strict;
  if (error) throw syntaxError(source, strict.error ?? error);
  const [first, second] = documents.filter(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (second) throw source.error(second.range[0], 'a second YAML document starts here', 'keep one document in a file');
  return { contents: first?.contents ?? null, comments };
}

function compose(
  source: Source,
  lexer: Lexer,
): { documents: Document.Parsed[]; comments: RawComment[]; error: YAMLError | undefined } {
  const comments: RawComment[] = [];
  // The library's check for duplicate keys is quadratic, so it is done later with a map.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false, merge: false });
  const documents = withoutStacks(() => [...composer.compose(tokens(source, lexer, comments))]);
  const isTightComment = ({ code, pos }: YAMLError): boolean => code === 'MISSING_CHAR' && source.text[pos[0]] === '#';
  const error = documents.flatMap(({ errors }) => errors).find((one) => !isTightComment(one));
  // A failed reading is let go, so that the next one has the memory.
  return error ? { documents: [], comments: [], error } : { documents, comments, error };
}

/** The library makes an `Error` of each short tag, as a warning, and their stacks would fill the memory. */
function withoutStacks<T>(work: () => T): T {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = limit;
  }
}

/**
 * CloudFormation, like most YAML 1.1 readers, ignores indentation between quotes and between brackets, and many
 * templates rely on that. The library has no such option, so its lexer is told there that no indentation is due.
 */
function lenientLexer(): Lexer {
  type Step = () => Generator<string, unknown>;
  const lexer = new Lexer();
  const inner = lexer as unknown as { indentNext: number; parseFlowCollection: Step; parseQuotedScalar: Step };
  for (const name of ['parseFlowCollection', 'parseQuotedScalar'] as const) {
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

/** Feeds the parser by hand, to stop at the depth limit before anything recurses. */
function* tokens(source: Source, lexer: Lexer, comments: RawComment[]): Generator<CST.Token> {
  const parser = new Parser();
  const memory = new Memory(source.file);
  let inScalar = false;
  for (const lexeme of lexer.lex(source.text)) {
    memory.addToken();
    if (!inScalar && lexeme.startsWith('#')) comments.push({ offset: parser.offset, text: lexeme.slice(1) });
    inScalar = !inScalar && lexeme === '\x1f';
    yield* parser.next(lexeme);
    // The document and a scalar take a place each.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source.placeAt(parser.offset));
  }
  yield* parser.end();
}

function syntaxError(source: Source, { code, pos: [offset] }: YAMLError): SparkleError {
  // A tab further down can make the line above it look wrong.
  const lineStart = offset - source.placeAt(offset).column + 1;
  const tab = /^(?: *|[^\n]*\n *)\t[ \t]*[^\s#]/.exec(source.text.slice(lineStart));
  const [reason, hint] = REASONS[tab ? 'TAB_AS_INDENT' : code] ?? ['something is out of place', QUOTE];
  return source.error(tab ? lineStart + tab[0].length - 1 : offset, `not valid YAML: ${reason}`, hint);
}
