import { asMap, descend, dig, isMap, type Json, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { Reference, StackView } from '../../contract/checks.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import { SILENT } from '../../shared/check-helpers.js';
import { Deployment } from '../emit/deployment.js';
import { ValueEmitter } from '../emit/values.js';

export interface GoogleView extends StackView {
  /** The emitted template less its children, with every section by logical name. */
  readonly logical: JsonMap;
  /** What all the templates share. `names` are those of every resource in them. */
  readonly deployment: { readonly emitted: Emitted; readonly stacks: Stack[]; readonly names: string[] };
  /** The logical names of its resources, by their names in the deployment. */
  readonly ids: ReadonlyMap<string, string>;
}

/** A `$(ref.NAME.ATTRIBUTE…)` in a template. */
export interface Mention {
  readonly path: Path;
  readonly name: string;
  readonly attribute: string | undefined;
  /** Whether it names a field, and is closed. */
  readonly isWhole: boolean;
}

export function viewOf(root: Stack, emitted: Emitted): GoogleView {
  const deployment: GoogleView['deployment'] = { emitted, stacks: [], names: [] };
  let naming: Deployment | undefined;

  function visit(stack: Stack, form: JsonMap): GoogleView {
    deployment.stacks.push(stack);
    const children = new Map<string, StackView>();
    const resources = mapValues(asMap(form.resources), (resource, id): Json => {
      if (!isMap(resource)) return resource;
      const { stack: inner, ...rest } = resource;
      const child = stack.children.get(id);
      if (child) children.set(id, visit(child, asMap(inner)));
      return { name: id, ...(child ? rest : resource) };
    });
    const declared = Object.entries(resources).filter((entry): entry is [string, JsonMap] => isMap(entry[1]));
    const ids = new Map(declared.map(([id, { name }]) => [String(name), id]));
    deployment.names.push(...ids.keys());
    const logical: JsonMap = { ...form, resources };

    const view: GoogleView = {
      stack,
      children,
      logical,
      deployment,
      ids,
      template: logical,
      resources: declared.map(([name, body]) => ({
        name,
        type: String(body.type ?? ''),
        path: ['resources', name],
        body,
        properties: asMap(body.properties),
      })),
      outputs: Object.keys(asMap(form.outputs)),
      references: () => referencesOf(view),
      // A dependency on a stack is emitted as one on each of its resources, so the two lists do not line up.
      valueAt: (path) => (path.includes('dependsOn') ? undefined : dig(logical, path)),
      show(value, at) {
        naming ??= new Deployment(root, { ...SILENT, stackName: root.template });
        return new ValueEmitter(stack, SILENT, naming).value(value, at);
      },
    };
    return view;
  }
  return visit(root, emitted.logical);
}

export function mentionsIn(logical: JsonMap): Mention[] {
  const { resources = null, outputs = null } = logical;
  return [...descend({ resources, outputs })].flatMap(([path, value]) =>
    [
      ...(typeof value === 'string' ? value : '').matchAll(
        /\$\(ref\.((?:\{\{.*?\}\}|[^.)\s])*)(?:\.([\w-]+)(?![\w{-]))?/g,
      ),
    ].map(({ 1: name = '', 2: attribute, index, input }) => {
      const rest = input.slice(index + '$(ref.'.length + name.length);
      return { path, name, attribute, isWhole: /^[.[].+\)/s.test(rest) || (name.includes('{{') && rest.includes(')')) };
    }),
  );
}

function referencesOf({ logical, ids, children, stack }: GoogleView): Reference[] {
  const mentioned = mentionsIn(logical).flatMap(({ path, name, attribute }) => {
    const id = ids.get(name);
    if (id === undefined) return [];
    return [{ from: path, to: { section: 'resources', name: id }, output: children.has(id) ? attribute : undefined }];
  });
  return [...mentioned, ...stack.links];
}
