import { Memo } from '../../../support/memo.js';
import { asMap, dig, isWithin, type Path } from '../../../support/values.js';
import { isTrue } from '../model/parameters.js';
import { holdsSensitive } from '../model/schema.js';
import { blockPath } from './declarations.js';
import type { Module } from './module.js';
import type { Site, Use } from './references.js';

/**
 * Marks the variables and outputs that carry a sensitive value. Terraform refuses a root output that may hold one and
 * is not marked. In a child, only what is sensitive as a whole is marked, since a marked value cannot feed `for_each`.
 */
export function markSensitive(root: Module): void {
  const [wholly, partly] = [new Flow(true), new Flow(false)];
  function mark(module: Module): void {
    const flow = module === root ? partly : wholly;
    for (const section of ['parameters', 'outputs'] as const) {
      for (const [name, declaration] of Object.entries(asMap(module.logical[section]))) {
        if (asMap(declaration).sensitive === undefined && flow[section](module, name))
          asMap(declaration).sensitive = true;
      }
    }
    for (const child of module.children.values()) mark(child);
  }
  mark(root);
}

/** Follows references back through locals, resources and modules. */
class Flow {
  private readonly known = new Memo<boolean>();

  constructor(private readonly mustBeWhole: boolean) {}

  parameters({ logical, parent, stack }: Module, name: string): boolean {
    if (isTrue(dig(logical, ['parameters', name, 'sensitive']))) return true;
    return parent !== undefined && this.at(parent, ['resources', stack.path.at(-1) as string, 'properties', name]);
  }

  outputs(module: Module, name: string): boolean {
    return isTrue(dig(module.logical, ['outputs', name, 'sensitive'])) || this.at(module, ['outputs', name, 'value']);
  }

  private at(module: Module, path: Path): boolean {
    const counts = ({ at, isIndirect, isRevealed }: Site): boolean =>
      isWithin(at, path) && !isRevealed && !(this.mustBeWhole && (isIndirect || at.length > path.length));
    const { uses, sensitiveCalls, eachValues } = module.references;
    return this.known.get(
      JSON.stringify([module.stack.path, path]),
      false,
      () =>
        sensitiveCalls.some(counts) ||
        eachValues.some((site) => counts(site) && this.at(module, [...blockPath(site.at), 'for_each'])) ||
        uses.some((use) => counts(use) && this.source(module, use)),
    );
  }

  private source(module: Module, { to: { path, type }, attribute }: Use): boolean {
    const [section, name = ''] = path;
    if (section === 'parameters') return this.parameters(module, name);
    const child = section === 'resources' ? module.children.get(name) : undefined;
    if (child)
      return (attribute ? [attribute] : Object.keys(asMap(child.logical.outputs))).some((each) =>
        this.outputs(child, each),
      );
    if (section === 'locals') return this.at(module, path);
    const schema = module.catalog.schemaOf(type);
    const field = attribute === undefined ? schema : schema?.fields?.[attribute];
    if (field && (this.mustBeWhole ? field.sensitive : holdsSensitive(field))) return true;
    // An argument that is given a sensitive value is sensitive when it is read back.
    if (attribute === undefined) return this.at(module, path);
    return this.at(module, [...path, attribute]) || this.at(module, [...path, 'properties', attribute]);
  }
}
