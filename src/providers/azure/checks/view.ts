import { asMap, dig, isMap, type Json, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { StackView } from '../../contract/checks.js';
import type { Stack } from '../../contract/templates.js';
import { detached, SILENT } from '../../shared/check-helpers.js';
import { deploymentNames } from '../emit/deployments.js';
import { ValueEmitter } from '../emit/values.js';
import { field, spellingOf } from '../model/keys.js';
import { referencesOf } from './dependencies.js';
import { Inventory } from './inventory.js';

export interface ArmView extends StackView {
  /** The emitted template with its children. */
  readonly whole: JsonMap;
  /** The emitted template less its children, with its resources by logical name. */
  readonly logical: JsonMap;
  readonly inventory: Inventory;
  /** What its deployment passes as `parameters`. */
  readonly handed?: Json;
}

/** Where the keys that declare a parameter on every provider end up. */
const MOVED: Readonly<Record<string, Path>> = { default: ['defaultValue'], description: ['metadata', 'description'] };

export function viewOf(
  stack: Stack,
  whole: JsonMap,
  names: ReadonlyMap<Stack, string> = deploymentNames(stack),
): ArmView {
  const children = new Map<string, StackView>();
  const emitted = whole.resources;
  // A list is emitted in the order of the logical names.
  const ids = Object.keys(Object(stack.body.resources));
  const byName: Json | undefined = Array.isArray(emitted)
    ? Object.fromEntries(emitted.map((it, index) => [ids[index], it]))
    : emitted;
  const resources = mapValues(asMap(byName), (resource, id): Json => {
    const child = stack.children.get(id);
    if (!child) return resource;
    const { template, ...properties } = asMap(asMap(resource).properties);
    const inner: ArmView = { ...viewOf(child, asMap(template), names), handed: properties.parameters };
    children.set(id, inner);
    return { ...asMap(resource), properties };
  });
  const logical = isMap(byName) ? { ...whole, resources } : whole;

  const view: ArmView = {
    stack,
    children,
    whole,
    logical,
    inventory: new Inventory(logical),
    template: Array.isArray(emitted) ? { ...whole, resources: Object.values(resources) } : logical,
    resources: Object.entries(resources).map(([name, body]) => ({
      name,
      type: String(field(body, 'type') ?? ''),
      path: ['resources', name],
      body: asMap(body),
      properties: asMap(field(body, 'properties')),
    })),
    outputs: Object.keys(asMap(field(whole, 'outputs'))),
    references: () => referencesOf(view),
    valueAt(path) {
      const [section, name = '', key = '', group] = path;
      if (section === 'resources' && children.has(name) && group === 'parameters' && path.length > 4) {
        return dig(logical, [...path.slice(0, 5), 'value', ...path.slice(5)]);
      }
      const moved = section === 'parameters' ? MOVED[spellingOf(MOVED, key) ?? ''] : undefined;
      return dig(logical, moved ? ['parameters', name, ...moved, ...path.slice(3)] : path);
    },
    show: (value, at) => new ValueEmitter(detached(stack), SILENT, names).value(value, { at }),
  };
  return view;
}
