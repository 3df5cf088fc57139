import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { messageOf } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asMap, type JsonMap, type Path } from '../../../support/values.js';
import { didYouMean, words } from '../../shared/check-helpers.js';
import {
  definedBy,
  ENVIRONMENT,
  isPlain,
  keywordOf,
  type PlacedTag,
  readsOf,
  STRING,
  tagsIn,
} from '../model/jinja-code.js';
import { showTag, soleTag, type Tag } from '../model/text.js';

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
const BLOCKS = words('if for macro call filter with block raw autoescape');
/** Code that tests whether a name has a value. */
const OPTIONAL = /\b(un)?defined\b|\|\s*d(efault)?\b|\bin\s+properties\b/;

/** Checks the Jinja in a template: its syntax, its filters, the names that it reads, and that blocks are closed. */
export async function checkJinja(logical: JsonMap, parameters: readonly string[]): Promise<Diagnostic[]> {
  const { parameters: _schema, description: _text, ...rendered } = logical;
  const tags = tagsIn(rendered);
  // A parameter that is tested for may be left undeclared.
  const isOptional = (name: string): boolean =>
    tags.some(({ tag: { code } }) => code.includes(name) && OPTIONAL.test(code));
  const diagnostics = tags.flatMap(({ path, tag }) => checkNames(tag, path, parameters, isOptional));
  const defined = [...GLOBALS, ...tags.flatMap(({ tag }) => definedBy(tag))];
  diagnostics.push(...tags.flatMap(({ path, tag }) => checkWords(tag, path, defined)));
  const read = new Set(tags.flatMap(({ tag }) => tag.code.match(/[\w-]+/g) ?? []));
  const readsAll = tags.some(({ tag }) =>
    readsOf(tag.code).some(({ holder, name }) => holder === 'properties' && !name),
  );
  for (const name of readsAll ? [] : parameters.filter((each) => /^[\w-]+$/.test(each) && !read.has(each))) {
    diagnostics.push(warning('unused-parameter', ['parameters', name], `the parameter '${name}' is never used`));
  }
  return [...diagnostics, ...checkBlocks(tags), ...(await checkSyntax(tags.filter(({ tag }) => !isPlain(tag))))];
}

/** The service never sees a resource whose `if` is false, so a fault in one is not sure to be refused. */
export function warnWhereConditional(diagnostics: readonly Diagnostic[], { resources = null }: JsonMap): Diagnostic[] {
  let depth = 0;
  const conditional = Object.entries(asMap(resources)).flatMap(([id, resource]) => {
    const tag = soleTag(resource, 'statement');
    if (tag) depth += Number(keywordOf(tag) === 'if') - Number(keywordOf(tag) === 'endif');
    return depth > 0 ? id : [];
  });
  const isSure = ({ path = [] }: Diagnostic): boolean =>
    path[0] !== 'resources' || !conditional.includes(path[1] ?? '');
  return diagnostics.map((each) => (isSure(each) ? each : { ...each, severity: 'warning' }));
}

function checkNames(
  { code }: Tag,
  path: Path,
  parameters: readonly string[],
  isOptional: (name: string) => boolean,
): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const { holder, name } of readsOf(code).filter((read) => !read.isOptional)) {
    const known: readonly string[] = holder === 'env' ? ENVIRONMENT : parameters;
    if (name === undefined || known.includes(name) || (holder === 'properties' && isOptional(name))) continue;
    const message = `no ${holder === 'env' ? 'environment variable' : 'parameter'} named '${name}'`;
    diagnostics.push(error('unknown-reference', path, message, suggest(name, known) ?? 'the template declares none'));
  }
  return diagnostics;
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

function opens(tag: Tag): boolean {
  return BLOCKS.includes(keywordOf(tag)) || (keywordOf(tag) === 'set' && !tag.code.includes('='));
}

function checkBlocks(tags: readonly PlacedTag[]): Diagnostic[] {
  const open: PlacedTag[] = [];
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

async function checkSyntax(tags: readonly PlacedTag[]): Promise<Diagnostic[]> {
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
