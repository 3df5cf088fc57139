import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { compileFunction } from 'node:vm';
import { mapScript } from '../../dsl/call-site.js';
import { readCached, writeCached } from '../../files/cache.js';
import { messageOf, SparkleError } from '../../support/errors.js';
import { parseJsonOrUndefined } from '../../support/json.js';
import { type Compiled, compileModule, transform } from './esbuild.js';
import { hasModuleSyntax, type ImportFunction, redirectDynamicImports } from './lexer.js';
import { compileAsyncModule } from './top-level-await.js';

const FORMAT_VERSION = 6;

interface Entry extends Compiled {
  readonly key: string;
  readonly source: string;
}

/** A file as CommonJS, and the name to run it under so that its stack frames lead back to the source. */
export function scriptOf(file: string): [code: string, name: string] {
  const { code, map } = cachedOrCompiled(file);
  if (map === undefined) return [code, file];
  let parsed: SourceMap | undefined;
  const name = mapScript(file, (line, column) => {
    parsed ??= new SourceMap(JSON.parse(Buffer.from(map, 'base64').toString()));
    // Lines count from 1, and the script has one line more than the map knows of.
    const entry = parsed.findEntry(line - 2, column - 1);
    return 'originalLine' in entry ? [entry.originalLine + 1, entry.originalColumn + 1] : [1, 1];
  });
  // Outside strict mode, a write below a scalar or an expression would be dropped silently.
  return [`'use strict';\n${code}`, name];
}

/** A cache entry holds the source that it was made from, so it cannot go stale. */
function cachedOrCompiled(file: string): Compiled {
  const key = `module ${FORMAT_VERSION} ${process.version} ${file}`;
  const source = readSource(file);
  const cached = parseJsonOrUndefined(readCached(key)?.toString()) as Entry | undefined;
  if (cached?.key === key && cached.source === source) return cached;
  const compiled = compile(source.replace(/^#!/, '//'), file);
  writeCached(key, JSON.stringify({ key, source, ...compiled } satisfies Entry));
  return compiled;
}

function compile(source: string, file: string): Compiled {
  if (/\.cjs$/i.test(file)) {
    // Node's own syntax error has no place, so esbuild is asked for one.
    if (!isCommonJs(source)) transform(source, file, { format: 'cjs' });
    return linked({ code: source }, 'importUnwrapped');
  }
  // JavaScript that has no import or export runs as it is, unless it has a top-level await or a syntax error.
  if (/\.m?js$/i.test(file) && !hasModuleSyntax(source)) {
    return linked(isCommonJs(source) ? { code: source } : compileAsyncModule(source, file), 'import');
  }
  try {
    return linked(compileModule(source, file), 'importUnwrapped');
  } catch (error) {
    if (!messageOf(error).includes('Top-level await')) throw error;
  }
  return linked(compileAsyncModule(source, file), 'import');
}

function linked({ code, map }: Compiled, importer: ImportFunction): Compiled {
  return { code: redirectDynamicImports(code, importer), map };
}

function isCommonJs(source: string): boolean {
  try {
    compileFunction(source);
    return true;
  } catch {
    return false;
  }
}

/** Node would replace each invalid byte with U+FFFD, and that text would be deployed. */
function readSource(file: string): string {
  const bytes = readFileSync(file);
  // UTF-16 with no byte-order mark is valid UTF-8, but half of its first character is zero.
  if (isUtf8(bytes) && bytes[0] !== 0 && bytes[1] !== 0) return bytes.toString();
  const lines = bytes.toString('latin1').split('\n');
  const invalid = lines.findIndex((line) => line.includes('\0') || !isUtf8(Buffer.from(line, 'latin1')));
  throw new SparkleError({
    message: 'this source file is not UTF-8 text',
    place: { file, line: invalid + 1 },
    hint: 'save it as UTF-8',
  });
}
