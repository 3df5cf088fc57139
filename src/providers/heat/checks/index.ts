import { asList, asMap, descend, dig, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Checks, Reference, StackView, TypeDetails } from '../../contract/checks.js';
import type { Stack } from '../../contract/templates.js';
import { detached, SILENT } from '../../shared/check-helpers.js';
import { Attachments } from '../emit/attachments.js';
import { ValueEmitter } from '../emit/values.js';
import { dynamicName, replacesOn, schemaOf, TYPE_NAMES, typesNamed } from '../model/catalog.js';
import { childOf, resourcesOf, withoutChildren } from '../model/files.js';
import { RELEASE } from '../model/generated/types.js';
import type { PropertySchema } from '../model/schema.js';
import { checkCalls } from './calls.js';
import { checkProperties } from './properties.js';
import { checkStructure } from './structure.js';

interface HeatView extends StackView {
  /** Whether a condition of an ancestor may leave the whole stack out. */
  readonly isConditional: boolean;
}

export const checks: Checks = {
  childPath: ['stack'],
  view: (root, { document }) => viewOf(root, document, false),
  async validate(view) {
    const all = [...checkStructure(view), ...checkCalls(view), ...view.resources.flatMap(checkProperties)];
    // Heat does not look at what a condition leaves out, nor at the properties of an external resource.
    return all.map((diagnostic) => {
      const [section = '', name = '', key] = diagnostic.path;
      const { condition, external_id: external } = asMap(dig(view.template, [section, name]));
      const maySkip = key !== 'condition' && (condition !== undefined || external !== undefined);
      return maySkip || (view as HeatView).isConditional ? { ...diagnostic, severity: 'warning' } : diagnostic;
    });
  },
  types: () => TYPE_NAMES.map((type) => ({ type, dynamic: dynamicName(type) })),
  typesNamed,
  describe,
};

function viewOf(stack: Stack, document: JsonMap, isConditional: boolean): HeatView {
  const template = withoutChildren(document);
  const whole = resourcesOf(document);
  const childView = (child: Stack, id: string): HeatView =>
    viewOf(child, childOf(whole[id]) ?? {}, isConditional || whole[id]?.condition !== undefined);
  return {
    stack,
    template,
    isConditional,
    children: new Map([...stack.children].map(([id, child]) => [id, childView(child, id)])),
    resources: Object.entries(resourcesOf(template)).map(([name, body]) => ({
      name,
      type: String(body.type ?? ''),
      path: ['resources', name],
      body,
      properties: asMap(body.properties),
    })),
    outputs: Object.keys(asMap(template.outputs)),
    references: () => [...outputsRead(stack, template), ...stack.links],
    valueAt: (path) => dig(template, path),
    show: (value, at) => new ValueEmitter(detached(stack), SILENT, new Attachments()).value(value, at),
  };
}

function outputsRead(stack: Stack, template: JsonMap): Reference[] {
  return [...descend(template)].flatMap(([path, args]) => {
    const [name, output] = path.at(-1) === 'get_attr' ? asList(args) : [];
    if (typeof name !== 'string' || typeof output !== 'string' || !stack.children.has(name)) return [];
    return /^(resource\.|show$)/.test(output)
      ? []
      : [{ from: path.slice(0, -1), to: { section: 'resources', name }, output }];
  });
}

function describe(type: string): TypeDetails {
  const { keys = {}, attributes = [] } = schemaOf(type) ?? {};
  const kindOf = ({ type: kind, item }: PropertySchema): string => (item ? `${kindOf(item)}[]` : kind);
  const current = Object.entries(keys).filter(([, { retired }]) => !retired);
  return {
    type,
    dynamic: dynamicName(type),
    properties: current.map(([name, schema]) => ({
      name,
      kind: kindOf(schema),
      required: schema.required ?? false,
      replaces: schema.immutable ? undefined : replacesOn(type, name),
    })),
    attributes,
    notes: [`as in Heat ${RELEASE}`],
    example: asMap(exampleOf({ type: 'map', keys })),
  };
}

function exampleOf({ type, values, range, item, keys = {} }: PropertySchema): Json {
  if (type === 'list') return item ? [exampleOf(item)] : [];
  if (type !== 'map')
    return values?.[0] ?? (type === 'boolean' ? true : /integer|number/.test(type) ? (range?.min ?? 1) : '…');
  return mapValues(Object.fromEntries(Object.entries(keys).filter(([, { required }]) => required)), exampleOf);
}
