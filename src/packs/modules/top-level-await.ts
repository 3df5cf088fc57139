import { type Compiled, MAP_COMMENT, optionsFor, transform } from './esbuild.js';
import { lex } from './lexer.js';

/**
 * Compiles a file that has a top-level `await`, which esbuild cannot turn into CommonJS. The file's statements move into an
 * async generator, and its imports stay outside. The first step of the generator defines the exports, before the imports
 * run, as an import cycle needs. The second step runs the statements.
 */
export function compileAsyncModule(source: string, file: string): Compiled {
  const { code, map } = transform(source, file, {
    ...optionsFor(file),
    format: 'esm',
    banner: 'async function* $sfn_body($sfn_module) { $sfn_module.defineExports($sfn_exports()); yield;',
  });
  const { statements, imports, getters, stars } = separate(code);
  const wrapped = [
    statements,
    `function $sfn_exports() { return { ${getters.join(', ')} }; } }`,
    ...imports,
    `module.sfn.runBody($sfn_steps, [${stars.join(', ')}]);`,
    MAP_COMMENT + map,
  ];
  const filename = `__filename = ${JSON.stringify(file)};`;
  const banner = `${filename} const $sfn_steps = $sfn_body(module.sfn); $sfn_steps.next();`;
  return transform(wrapped.join('\n'), file, { format: 'cjs', banner });
}

interface Parts {
  /** The code, with spaces in place of its `import` and `export` statements. */
  readonly statements: string;
  readonly imports: readonly string[];
  /** `"name": () => local`, for each export. */
  readonly getters: readonly string[];
  /** The namespaces that `export *` passes on. */
  readonly stars: readonly string[];
}

/** esbuild has already reduced all exports to `export * from` statements and one final `export { … }`. */
function separate(code: string): Parts {
  // The lexer looks for statements at the top level only, so the generator's opening line is hidden from it.
  const [found, exported] = lex(blank(code, 0, code.indexOf('\n')));
  const imports: string[] = [];
  const stars: string[] = [];
  let statements = code;
  for (const { d: kind, ss: start, se: end, n: request } of found) {
    if (kind !== -1) continue;
    const statement = code.slice(start, end);
    const star = statement.startsWith('export') ? `$sfn_star${stars.length}` : undefined;
    if (star) stars.push(star);
    imports.push(star ? `import * as ${star} from ${JSON.stringify(request)};` : `${statement};`);
    statements = blank(statements, start, end);
  }
  const [first] = exported;
  if (first) statements = statements.slice(0, code.lastIndexOf('\nexport {', first.s));
  return { statements, imports, stars, getters: exported.map(({ n, ln }) => `[${JSON.stringify(n)}]: () => ${ln}`) };
}

/** Keeps every other character at its line and column, for the source map. */
function blank(text: string, start: number, end: number): string {
  return text.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, ' ') + text.slice(end);
}
