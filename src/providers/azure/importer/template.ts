import { Expression } from '../../../dsl/values/expression.js';
import { asList, asMap, type Json, type JsonMap } from '../../../support/values.js';
import type { Verbatim } from '../../contract/importer.js';
import { assignment, builder, type Code, helper, literal, member, raw, use } from '../../neutral/code.js';
import { below, isFilledMap, type Position, rootPosition } from '../../shared/code-writer.js';
import { logicalName, templateShape } from '../dialect/shapes.js';
import { isExpression } from '../model/expression/index.js';
import { BESIDE, CONTENT_VERSION, field, SCHEMA } from '../model/keys.js';
import { resourceKeys } from './resource-keys.js';
import { ValueWriter } from './values.js';

/** The sections that are written one entry a statement. */
const LISTED = ['definitions', 'parameters', 'variables', 'outputs'];
const OTHERS = ['$schema', 'contentVersion', 'languageVersion', 'apiProfile', 'metadata', 'functions', 'resources'];

/** The statements of a body that prints as this ARM template. */
export function convertTemplate(template: JsonMap, verbatim: Verbatim): Code[] {
  const values = new ValueWriter(template, verbatim);
  const root = rootPosition(templateShape);
  // A schema that is written raw tells the emitter to add no section of its own.
  const isPartial = template.resources === undefined || template.contentVersion === undefined;

  return Object.entries(template).flatMap(([key, section]) => {
    const at = below(root, key);
    const isKnown = LISTED.includes(key) || OTHERS.includes(key);
    if (!isKnown || verbatim.has(at.path) || (key === '$schema' && isPartial)) {
      return values.assignExactly(builder, template, key, root);
    }
    if (!isPartial && isAdded(key, section, template)) return [];
    if (key === 'resources') return resources(values, template, at) ?? values.assign(builder, template, key, root);
    if (!LISTED.includes(key) || !isFilledMap(section)) return values.assign(builder, template, key, root);
    return Object.keys(section).map((name) => values.assign(member(builder, key), section, name, at));
  });
}

/** Whether the emitter adds just this section by itself. */
function isAdded(key: string, section: Json, { languageVersion }: JsonMap): boolean {
  if (key === 'resources') return Array.isArray(section) && section.length === 0 && languageVersion === undefined;
  return (key === '$schema' && section === SCHEMA) || (key === 'contentVersion' && section === CONTENT_VERSION);
}

function resources(values: ValueWriter, template: JsonMap, at: Position): Code[] | undefined {
  const section = template.resources;
  if (isFilledMap(section)) {
    return Object.entries(section).flatMap(([name, item]) => resource(values, name, item, below(at, name)));
  }
  const keys = resourceKeys(template);
  return keys?.flatMap((name, index) => resource(values, name, asList(section)[index] as Json, below(at, index)));
}

function resource(values: ValueWriter, name: string, value: Json, untyped: Position): Code[] {
  const { type, ...rest } = asMap(value);
  if (typeof type !== 'string' || type.startsWith('[') || name === '' || values.verbatim.has(untyped.path)) {
    const code = values.value(value, { ...untyped, mode: 'exact' });
    return [assignment(raw(member(builder, 'resources')), name, code, untyped.path)];
  }
  const typedShape = untyped.shape.typed?.shape(type) ?? untyped.shape;
  const selector = field(value, ...(typedShape.variant?.path ?? [])) ?? null;
  const logical = isExpression(selector) ? new Expression({ kind: 'native', value: selector }) : selector;
  const at = { ...untyped, shape: typedShape.variant?.shape(logical) ?? typedShape };
  const variable = { about: name, used: false };
  const entries: [string, Code][] = [];
  const later: Code[] = [];
  for (const [key, item] of Object.entries(rest)) {
    const inner = below(at, key);
    // In the config, any other key would be taken for a property.
    const standsBeside = BESIDE.includes(key) && !(key === 'copy' && Array.isArray(item));
    if (key === 'properties' && isFilledMap(item) && !values.verbatim.has(inner.path)) {
      const parts = values.split(item, inner);
      entries.push([key, { kind: 'object', entries: parts.entries, at: inner.path }]);
      for (const unexpected of parts.strays)
        later.push(values.assignExactly(member(use(variable), key), item, unexpected, inner));
    } else if (standsBeside && !values.verbatim.touches(inner.path)) entries.push([key, values.value(item, inner)]);
    else later.push(values.assignExactly(use(variable), rest, key, at));
  }
  const typed = logicalName(name) === name ? literal(name) : raw(literal(name));
  const call = helper('resource', [typed, literal(type), { kind: 'object', entries }]);
  return [{ kind: 'declaration', variable, value: call, at: at.path }, ...later];
}
