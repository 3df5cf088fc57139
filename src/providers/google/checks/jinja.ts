import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { messageOf } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import type { JsonMap, Path } from '../../../support/values.js';
import { descend } from '../../../support/values.js';
import { didYouMean, words } from '../../shared/check-helpers.js';
import { piecesOf, showTag, type Tag } from '../model/text.js';

/** Those of Jinja 2.10, which the service runs. */
const FILTERS = words(`abs attr batch capitalize center count d default dictsort e escape filesizeformat first float
  forceescape format groupby indent int join last length list lower map max min pprint random reject rejectattr replace
  reverse round safe select selectattr slice sort string striptags sum title tojson trim truncate unique upper urlencode
  urlize wordcount wordwrap xmlattr`);
const TESTS =
  words(`callable defined divisibleby eq equalto escaped even ge greaterthan gt in iterable le lessthan lower
  lt mapping ne none number odd sameas sequence string undefined upper`);
const GLOBALS = words('properties env imports range dict lipsum cycler joiner namespace loop caller varargs kwargs');
const KEYWORDS = words('and or not in is if else true false none True False None recursive');
const ENVIRONMENT = words('deployment name project project_number current_time type username');
const BLOCKS = words('if for macro call filter with block raw autoescape');
const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g;
/** Code that tests whether a name has a value. */
const OPTIONAL = /\b(un)?defined\b|\|\s*d(efault)?\b|\bin\s+properties\b/;
/** The simple form that nearly every tag has, which needs no parser. */
const PLAIN = /^(?:(?:properties|env)\["[\w-]*"\]|"")$/;

/** Checks the Jinja in a template: its syntax, its filters, the names that it reads, and that blocks are closed. */
export async function checkJinja(logical: JsonMap, parameters: readonly string[]): Promise<Diagnostic[]> {
  const { parameters: _schema, description: _text, ...rendered } = logical;
  const tags = [...descend(rendered)].flatMap(([path, value]) =>
    (typeof value === 'string' ? piecesOf(value) : []).flatMap((tag) =>
      typeof tag === 'string' ? [] : [{ path, tag }],
    ),
  );
  // A parameter that is tested for may be left undeclared.
  const isOptional = (name: string): boolean =>
    tags.some(({ tag: { code } }) => code.includes(name) && OPTIONAL.test(code));
  const diagnostics = tags.flatMap(({ path, tag }) => checkNames(tag, path, parameters, isOptional));
  const defined = [...GLOBALS, ...tags.flatMap(({ tag }) => definedBy(tag))];
  diagnostics.push(...tags.flatMap(({ path, tag }) => checkWords(tag, path, defined)));
  const read = new Set(tags.flatMap(({ tag }) => tag.code.match(/[\w-]+/g) ?? []));
  const readsAll = tags.some(({ tag }) => /\bproperties\b(?!\[["']|\.\w+\b(?!\())/.test(tag.code));
  for (const name of readsAll ? [] : parameters.filter((each) => /^[\w-]+$/.test(each) && !read.has(each))) {
    diagnostics.push(warning('unused-parameter', ['parameters', name], `the parameter '${name}' is never used`));
  }
  return [
    ...diagnostics,
    ...checkBlocks(tags),
    ...(await checkSyntax(tags.filter(({ tag }) => !PLAIN.test(tag.code)))),
  ];
}

interface Placed {
  readonly path: Path;
  readonly tag: Tag;
}

function checkNames(
  { code }: Tag,
  path: Path,
  parameters: readonly string[],
  isOptional: (name: string) => boolean,
): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const reads = new RegExp(
    `${STRING.source}|(?<![\\w.])(properties|env)(?:\\[\\s*["']([^"'\\\\]*)["']\\s*\\]|\\.(\\w+)\\b(?!\\())`,
    'g',
  );
  for (const [, holder, key, member] of code.matchAll(reads)) {
    const name = key ?? member ?? '';
    const known = holder === 'env' ? ENVIRONMENT : parameters;
    if (holder === undefined || known.includes(name) || (holder === 'properties' && isOptional(name))) continue;
    const message = `no ${holder === 'env' ? 'environment variable' : 'parameter'} named '${name}'`;
    diagnostics.push(error('unknown-reference', path, message, suggest(name, known) ?? 'the template declares none'));
  }
  return diagnostics;
}

/** The variables and macros that a statement may define. */
function definedBy(tag: Tag): string[] {
  const keyword = keywordOf(tag);
  if (['', 'if', 'elif'].includes(keyword)) return [];
  const [head = ''] = keyword === 'for' || keyword === 'set' ? tag.code.split(/\bin\b|[=|]/) : [tag.code];
  return head.match(/\w+/g) ?? [];
}

/** Checks each identifier as a filter, a test, a function or a variable, according to its position. */
function checkWords(tag: Tag, path: Path, defined: readonly string[]): Diagnostic[] {
  const code = tag.code.replace(keywordOf(tag), '').replace(STRING, '""');
  const found = code.matchAll(/(\.\s*|\|\s*|\bis\s+(?:not\s+)?)?\b([A-Za-z_]\w*)\s*(\(|=(?!=))?/g);
  return [...found].flatMap(([, [before] = '', name = '', after]) => {
    if (before === '.' || after === '=' || (!before && KEYWORDS.includes(name))) return [];
    const what = before === '|' ? 'filter' : before ? 'test' : after ? 'function' : 'variable';
    const known = what === 'filter' ? FILTERS : what === 'test' ? TESTS : defined;
    if (known.includes(name) || (what === 'variable' && OPTIONAL.test(code))) return [];
    const rule = what === 'variable' ? 'unknown-reference' : 'unknown-function';
    return [error(rule, path, `Jinja has no ${what} '${name}'`, didYouMean(name, known))];
  });
}

function keywordOf({ kind, code }: Tag): string {
  return kind === 'statement' ? (/\w+/.exec(code)?.[0] ?? '') : '';
}

function opens(tag: Tag): boolean {
  return BLOCKS.includes(keywordOf(tag)) || (keywordOf(tag) === 'set' && !tag.code.includes('='));
}

function checkBlocks(tags: readonly Placed[]): Diagnostic[] {
  const open: Placed[] = [];
  for (const placed of tags) {
    const keyword = keywordOf(placed.tag);
    const inner = open.at(-1);
    const closes = keyword.startsWith('end');
    if (opens(placed.tag)) open.push(placed);
    else if (closes && inner && keyword === `end${keywordOf(inner.tag)}`) open.pop();
    else if (closes || (!inner && /^(else|elif)$/.test(keyword))) {
      const hint = inner && `the open block is ${showTag(inner.tag)}`;
      return [error('expression-syntax', placed.path, `${showTag(placed.tag)} belongs to no open block`, hint)];
    }
  }
  return open.map(({ path, tag }) =>
    error('expression-syntax', path, `${showTag(tag)} is never closed`, `add t.fn.statement('end${keywordOf(tag)}')`),
  );
}

async function checkSyntax(tags: readonly Placed[]): Promise<Diagnostic[]> {
  if (tags.length === 0) return [];
  const environment = new (await import('minijinja-js')).Environment();
  const diagnostics = tags.flatMap(({ path, tag }) => {
    const keyword = keywordOf(tag);
    if (keyword.startsWith('end') || keyword === 'else') return [];
    // MiniJinja takes no tuple without brackets in an assignment.
    const text = showTag({ ...tag, code: tag.code.replace(/^set\s[\w\s,]+=(.*?)(-?)$/s, 'set x = ($1)$2') });
    const whole = keyword === 'elif' ? `{% if true %}${text}{% endif %}` : text;
    try {
      environment.addTemplate('tag', opens(tag) ? `${whole}{% end${keyword} %}` : whole);
      return [];
    } catch (cause) {
      const reason = messageOf(cause)
        .split('\n')[0]
        ?.replace(/^syntax error: | \(in tag:\d+\)$/g, '');
      return [error('expression-syntax', path, `cannot read ${showTag(tag)}: ${reason}`)];
    }
  });
  environment.free();
  return diagnostics;
}
