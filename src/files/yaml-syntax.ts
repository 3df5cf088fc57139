import { type CST, Lexer, Parser, type YAMLError } from 'yaml';
import type { SparkleError } from '../support/errors.js';
import { MAX_DEPTH, Memory, tooDeep } from './limits.js';
import type { RawComment, Source } from './source.js';
import { YamlComposer, type YamlDocument, type YamlNode } from './yaml-composer.js';
import { lenientLexer } from './yaml-lexer.js';

const QUOTE = 'put quotes around text that holds special characters';

/** Our messages, by the library's error code. Its own messages quote the file, which may hold a secret. */
const REASONS: Readonly<Record<string, readonly [reason: string, hint: string]>> = {
  TAB_AS_INDENT: ['a tab is used as indentation', 'indent with spaces'],
  BAD_INDENT: ['the indentation is uneven, or a bracket is never closed', 'line up the items of one level'],
  BAD_DQ_ESCAPE: ['an unknown escape in double quotes', 'write a backslash as \\\\, or use single quotes'],
  BAD_SCALAR_START: ['a value starts with a reserved character', QUOTE],
  BLOCK_AS_IMPLICIT_KEY: ["a value holds ': ', or the next line is indented too far", QUOTE],
  MULTILINE_IMPLICIT_KEY: ["a key lacks its ':', or the indentation is uneven", "write 'key: value'"],
  MISSING_CHAR: ["a closing quote or bracket, a ',', a ':' or a space is missing", 'check this line and the one above'],
  MULTIPLE_TAGS: ['a value has two tags', QUOTE],
};

/** How many lexemes are parsed before the finished items are composed. */
const BATCH = 2000;

interface Syntax {
  readonly contents: YamlNode | null;
  readonly comments: RawComment[];
}

/** Parses YAML into nodes whose scalars are all text, and lists its comments. */
export function parseSyntax(source: Source, twoTagsHint?: string): Syntax {
  // The strict reading has the better errors: it stops a lost quote or bracket at the end of its block.
  const strict = compose(source, new Lexer());
  const { documents, comments, error } = strict.error ? compose(source, lenientLexer()) : strict;
  if (error) throw syntaxError(source, strict.error ?? error, twoTagsHint);
  const [first, second] = documents;
  if (second) throw source.error(second.offset, 'a second YAML document starts here', 'keep one document in a file');
  return { contents: first?.contents ?? null, comments };
}

function compose(
  source: Source,
  lexer: Lexer,
): { documents: YamlDocument[]; comments: RawComment[]; error?: YAMLError } {
  const comments: RawComment[] = [];
  const composer = new YamlComposer(source.text);
  const documents = withoutStacks(() => composer.compose(tokens(source, lexer, composer, comments)));
  return { documents, comments, error: composer.error };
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

/** Feeds the parser by hand, to stop at the depth limit before anything recurses. */
function* tokens(source: Source, lexer: Lexer, composer: YamlComposer, comments: RawComment[]): Generator<CST.Token> {
  const parser = new Parser();
  const memory = new Memory(source.file);
  // A batch is composed without the file's directives, so it could not resolve a tag that they define.
  const inBatches = !/^%TAG/m.test(source.text);
  let inScalar = false;
  let count = 0;
  for (const lexeme of lexer.lex(source.text)) {
    memory.addToken();
    if (!inScalar && lexeme.startsWith('#')) comments.push({ offset: parser.offset, text: lexeme.slice(1) });
    inScalar = !inScalar && lexeme === '\x1f';
    yield* parser.next(lexeme);
    // The parser's stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source.placeAt(parser.offset));
    if (inBatches && ++count % BATCH === 0) for (const open of parser.stack) composer.composeEarly(open);
  }
  yield* parser.end();
}

function syntaxError(source: Source, { code, pos: [offset] }: YAMLError, twoTagsHint?: string): SparkleError {
  // A tab further down can make the line above it look wrong.
  const lineStart = offset - source.placeAt(offset).column + 1;
  const tab = /^(?: *|[^\n]*\n *)\t[ \t]*[^\s#]/.exec(source.text.slice(lineStart));
  const [reason, hint] = REASONS[tab ? 'TAB_AS_INDENT' : code] ?? ['something is out of place', QUOTE];
  const remedy = !tab && code === 'MULTIPLE_TAGS' ? (twoTagsHint ?? hint) : hint;
  return source.error(tab ? lineStart + tab[0].length - 1 : offset, `not valid YAML: ${reason}`, remedy);
}
