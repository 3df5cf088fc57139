import { readFileSync } from 'node:fs';
import { readCached, writeCached } from '../../files/cache.js';
import { redirectLateImports } from './late-imports.js';
import { type Compiled, compileWithTsx } from './tsx.js';

const FORMAT_VERSION = 2;

interface Entry extends Compiled {
  readonly key: string;
  readonly source: string;
}

/** A file's compiled code. An entry holds the source that it was made from, so it cannot go stale. */
export function compiledCode(file: string): Compiled {
  const key = `module ${FORMAT_VERSION} ${process.version} ${file}`;
  const source = readFileSync(file, 'utf8');
  const cached = parse(readCached(key));
  if (cached?.key === key && cached.source === source) return cached;
  const compiled = prepared(compileWithTsx(file), file);
  // tsx reads the file for itself, and an editor may have saved in between.
  if (readFileSync(file, 'utf8') === source)
    writeCached(key, JSON.stringify({ key, source, ...compiled } satisfies Entry));
  return compiled;
}

/** Compiled code gets one line of its own before it, which the reader of its source map allows for. */
function prepared({ code: compiled, map }: Compiled, file: string): Compiled {
  if (map === undefined) return { code: compiled };
  const { code, prelude } = redirectLateImports(compiled.replace(/^#!/, '//'));
  // Outside strict mode, a write below a scalar or an expression would be dropped without a word.
  const strict = file.endsWith('.cjs') ? '' : "'use strict';";
  return { code: `${strict}${prelude}\n${code}`, map };
}

function parse(content: Buffer | undefined): Entry | undefined {
  try {
    return content && JSON.parse(content.toString());
  } catch {
    return undefined;
  }
}
