import { createRequire } from 'node:module';
import type { parse } from 'es-module-lexer';

/** Finds the imports and exports of JavaScript code. The lexer is loaded only when a file has to be compiled. */
export function lex(code: string): ReturnType<typeof parse> {
  const lexer = createRequire(import.meta.url)('es-module-lexer') as typeof import('es-module-lexer');
  lexer.initSync();
  return lexer.parse(code);
}

/** Code that the lexer cannot read counts too, so that the compiler says what is wrong with it. */
export function hasModuleSyntax(code: string): boolean {
  try {
    return /import|export/.test(code) && lex(code)[3];
  } catch {
    return true;
  }
}

/** As long as the word `import`, so that the source map stays correct. */
const IMPORT_FUNCTION = '$sfn_i';

/** The functions of user-module.ts that can stand for `import(…)`. */
export type ImportFunction = 'import' | 'importUnwrapped';

/** Sends a script's `import(…)` calls to the module graph, since Node's own loader would run each file a second time. */
export function redirectDynamicImports(code: string, importer: ImportFunction): string {
  if (!/\bimport\s*\(/.test(code)) return code;
  let redirected = code;
  for (const { d: bracket, ss: start } of lex(code)[0]) {
    if (bracket < 0) continue;
    redirected = redirected.slice(0, start) + IMPORT_FUNCTION + redirected.slice(start + IMPORT_FUNCTION.length);
  }
  return `${redirected}\nfunction ${IMPORT_FUNCTION}(request, options) { return module.sfn.${importer}(request, options); }`;
}
