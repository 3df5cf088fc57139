import { Environment } from 'minijinja-js';
import { messageOf, SparkleError } from '../../../../support/errors.js';
import { isMap, type JsonMap, mapValues } from '../../../../support/values.js';
import { STRING, tagsIn } from '../jinja-code.js';
import { showTag } from '../text.js';
import { fromYaml } from '../yaml.js';

/** Ends a loop that would run for minutes. A megabyte of values takes about a fifth of it. */
const FUEL = 100_000_000;

/** Renders a template as the service does, and reads the result as YAML. Its references are still text. */
export function render(file: string, source: string, variables: JsonMap): JsonMap {
  const jinja = new Environment();
  jinja.enablePyCompat();
  jinja.fuel = FUEL;
  jinja.addGlobal('sfn_get', (map: Map<unknown, unknown>, key: unknown, fallback: unknown = null) =>
    withoutMaps(map.has(key) ? map.get(key) : fallback),
  );
  try {
    const body = fromYaml(jinja.renderStr(withGetAsFunction(source), variables));
    if (isMap(body)) return body;
    throw new Error('it gives no resources');
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    throw new SparkleError({
      message: `${file} cannot be expanded: ${reason.replace('<string>', file)}`,
      hint: 'check the code given to t.fn.expr and t.fn.statement; sfn print --output-dir DIR writes the file',
    });
  } finally {
    jinja.free();
  }
}

/** MiniJinja hands a function `Map`s, and takes only plain objects back. */
function withoutMaps(value: unknown): unknown {
  if (value instanceof Map) return mapValues(Object.fromEntries(value), withoutMaps);
  return Array.isArray(value) ? value.map(withoutMaps) : value;
}

/** MiniJinja's `get` takes no default, so each `map.get(…)` in a tag becomes `sfn_get(map, …)`. */
function withGetAsFunction(source: string): string {
  const tags = source.includes('.get(') ? tagsIn(source) : [];
  return tags.reduce(
    (text, { tag }) => text.replace(showTag(tag), () => showTag({ ...tag, code: rewriteGet(tag.code) })),
    source,
  );
}

function rewriteGet(code: string): string {
  const withoutStrings = code.replace(STRING, (text) => '_'.repeat(text.length));
  const dot = withoutStrings.indexOf('.get(');
  if (dot < 0) return code;
  // The map is the run of names, members and brackets before the dot.
  let start = dot;
  for (let depth = 0; start > 0; start--) {
    const character = withoutStrings.charAt(start - 1);
    if (')]}'.includes(character)) depth++;
    else if (depth > 0) depth -= Number('([{'.includes(character));
    else if (!/[\w.]/.test(character)) break;
  }
  return rewriteGet(`${code.slice(0, start)}sfn_get(${code.slice(start, dot)}, ${code.slice(dot + '.get('.length)}`);
}
