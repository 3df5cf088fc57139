import { asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Importer } from '../../contract/importer.js';
import { scalarAsText } from '../emit/stack-boundary.js';
import type { Catalog } from '../model/catalog/spec.js';
import { STACK_TYPE } from '../model/keys.js';
import { settleNumeral } from '../model/numerals.js';
import { childOf, templatesIn } from '../model/templates.js';
import { CLOUDFORMATION_YAML, inListForm } from '../model/yaml.js';
import { separateChildren } from './children.js';

export function createImporter(catalog: Catalog): Importer {
  return {
    readOptions: CLOUDFORMATION_YAML,
    separateChildren,
    // ARM ignores the case of keys, so its templates may have `Resources` too.
    recognises: ({ Resources, AWSTemplateFormatVersion, contentVersion }) =>
      (Resources !== undefined || AWSTemplateFormatVersion !== undefined) && contentVersion === undefined,
    settleNumeral: (document, numeral, path) => settleNumeral(document, numeral, path, catalog),
    layer: (document) => ({ body: asMap(splitAttributes(document)) }),
    async convert(document, verbatim, children) {
      const { convertTemplate } = await import('./template.js');
      return convertTemplate(asMap(splitAttributes(document)), catalog, verbatim, children);
    },
    comparable,
  };
}

/** Gives `Fn::GetAtt: A.B.C` the two parts that its list form has. */
function splitAttributes(value: Json): Json {
  if (Array.isArray(value)) return value.map(splitAttributes);
  if (!isMap(value)) return value;
  return mapValues(value, (item, key) => inListForm(key, splitAttributes(item)));
}

/** A nested stack's parameters are text to CloudFormation, and are printed so. An embedded child needs no URL. */
function comparable(document: JsonMap): JsonMap {
  const copy = asMap(splitAttributes(document));
  for (const resource of [...templatesIn(copy).values()].flatMap((each) => Object.values(asMap(each.Resources)))) {
    const properties = asMap(asMap(resource).Properties);
    if (childOf(resource)) delete properties.TemplateURL;
    if (asMap(resource).Type !== STACK_TYPE || !isMap(properties.Parameters)) continue;
    properties.Parameters = mapValues(properties.Parameters, scalarAsText);
  }
  return copy;
}
