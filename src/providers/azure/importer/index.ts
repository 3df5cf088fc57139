import type { Origin } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value } from '../../../dsl/values/value.js';
import { asMap, isMap, type Json, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { ImportedLayer, Importer } from '../../contract/importer.js';
import { isExpression, mapCalls, print, tryParse, unescapeText } from '../model/expression/index.js';
import { field } from '../model/keys.js';
import { settleNumeral } from './numerals.js';
import { resourceKeys } from './resource-keys.js';

export function createImporter(): Importer {
  return {
    recognises(document: JsonMap): boolean {
      const schema = field(document, '$schema');
      if (typeof schema === 'string' && /deploymentTemplate/i.test(schema)) return true;
      return ['contentVersion', 'resources'].every((key) => field(document, key) !== undefined);
    },
    settleNumeral,
    layer,
    convert: async (document, verbatim) => (await import('./template.js')).convertTemplate(document, verbatim),
    comparable: (document) => mapValues(document, comparable),
  };
}

function layer(document: JsonMap, originAt: (path: Path) => Origin): ImportedLayer {
  function logical(value: Json, path: Path): Value {
    if (isExpression(value)) return new Expression({ kind: 'native', value }, originAt(path), true);
    if (typeof value === 'string') return unescapeText(value);
    if (Array.isArray(value)) return value.map((item, index) => logical(item, [...path, String(index)]));
    return isMap(value) ? mapValues(value, (item, key) => logical(item, [...path, key])) : value;
  }

  const body = asMap(logical(document, []));
  const keys = resourceKeys(document);
  const { resources } = body;
  if (!keys || !Array.isArray(resources)) return { body };
  body.resources = Object.fromEntries(keys.map((key, index) => [key, resources[index] as Value]));
  const indexes = new Map(keys.map((key, index) => [key, String(index)]));
  return {
    body,
    sourcePath: (path) => path.map((key, depth) => (depth === 1 && path[0] === 'resources' && indexes.get(key)) || key),
  };
}

/** ARM ignores the space within an expression, and the case of a function's name. */
function comparable(value: Json): Json {
  if (Array.isArray(value)) return value.map(comparable);
  if (isMap(value)) return mapValues(value, comparable);
  const node = isExpression(value) && tryParse(value);
  return node ? `[${print(mapCalls(node, (call) => ({ ...call, name: call.name.toLowerCase() })))}]` : value;
}
