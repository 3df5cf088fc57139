import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asMap, dig, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Checks, StackView, TypeDetails } from '../../contract/checks.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { cycleError, dependencyCycles, detached, SILENT } from '../../shared/check-helpers.js';
import { blockPath, blocksOf, declarationAt, providerOf } from '../emit/declarations.js';
import type { EmittedModules } from '../emit/index.js';
import type { Module } from '../emit/module.js';
import { ValueEmitter } from '../emit/values.js';
import { readVariable } from '../model/parameters.js';
import { type Catalog, dynamicName, type Field } from '../model/schema.js';
import { MODULE } from '../model/syntax.js';
import { checkBlock } from './blocks.js';
import { schemaTypes } from './schema-types.js';

interface ModuleView extends StackView {
  readonly module: Module;
}

export function createChecks(catalog: Catalog): Checks {
  return {
    childPath: ['stack'],
    view: (_, emitted) => viewOf((emitted as EmittedModules).module),
    async validate(view, { updating }) {
      const { module } = view as ModuleView;
      const blocks = blocksOf(view.stack).flatMap((block) => checkBlock(block, module));
      // In a deployment, Terraform's own plan checks what no schema did.
      const gaps = updating === undefined ? unchecked(module) : [];
      return [...module.references.diagnostics, ...checkSections(module), ...checkCycles(module), ...blocks, ...gaps];
    },
    types: () => catalog.types.map((type) => ({ type, dynamic: dynamicName(type) })),
    typesNamed: (name) => catalog.typesNamed(name),
    describe: (type) => describe(type, catalog.schemaOf(type)?.fields ?? {}),
    schemaTypes: () => schemaTypes(catalog),
  };
}

function viewOf(module: Module): ModuleView {
  const { stack, logical, catalog } = module;
  return {
    module,
    stack,
    template: logical,
    children: new Map([...module.children].map(([name, child]) => [name, viewOf(child)])),
    resources: Object.entries(asMap(logical.resources)).map(([name, resource]) => {
      const { type, properties, ...rest } = asMap(resource);
      const all = { ...rest, ...asMap(properties) };
      return { name, type: String(type), path: ['resources', name], body: asMap(resource), properties: all };
    }),
    outputs: Object.keys(asMap(logical.outputs)),
    references: () =>
      module.references.uses.map(
        ({
          at,
          to: {
            path: [section = '', name = ''],
          },
          attribute,
        }) => ({
          from: at,
          to: { section, name },
          output: section === 'resources' && stack.children.has(name) ? attribute : undefined,
        }),
      ),
    valueAt: (path) => dig(logical, path),
    show(value, at): Json {
      const values = new ValueEmitter(detached(stack), SILENT, catalog);
      return /^(parameters|terraform|description)$/.test(`${at[0]}`)
        ? values.literal(value, at)
        : values.template(value, at);
    },
  };
}

/** One warning for the whole tree, at its root. */
function unchecked(root: Module): Diagnostic[] {
  const blocks = root.parent ? [] : withDescendants(root).flatMap(({ stack }) => blocksOf(stack));
  const used = blocks.filter(({ type }) => type !== MODULE && !root.catalog.schemaOf(type)).map(providerOf);
  const { sources } = root.catalog;
  // The few types of the built-in provider are no reason to save the others' schemas again.
  const names = [...new Set(used)].filter((name) => !sources.has(name) && (name !== 'terraform' || sources.size === 0));
  if (names.length === 0) return [];
  const hint = [
    `save one, and list it in the configuration as resource_schemas: [terraform-schema.json]`,
    `  sfn print ${root.stack.template} --output-dir build`,
    '  terraform -chdir=build init',
    '  terraform -chdir=build providers schema -json > terraform-schema.json',
  ];
  const message = `there is no schema for ${names.join(', ')}, so those types, arguments and attributes went unchecked`;
  return [warning('unchecked', [], message, hint.join('\n'))];
}

function withDescendants(module: Module): Module[] {
  return [module, ...[...module.children.values()].flatMap(withDescendants)];
}

function checkSections({ stack, logical, parent }: Module): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const [name, output] of Object.entries(asMap(logical.outputs))) {
    if (asMap(output).value === undefined)
      found.push(error('missing-value', ['outputs', name], `the output ${name} has no value`));
  }
  for (const [name, declaration] of Object.entries(asMap(stack.body.parameters))) {
    const info = readVariable(asMap(declaration));
    const demand = info.default === undefined ? undefined : violatedConstraint(info.default, info);
    if (demand)
      found.push(warning('parameter-value', ['parameters', name, 'default'], `the default of ${name} ${demand}`));
  }
  if (logical.metadata !== undefined) {
    found.push(error('unknown-key', ['metadata'], "'metadata' is not a section of a Terraform module", 'use t.locals'));
  }
  if (parent && logical.import !== undefined) {
    found.push(error('invalid-value', ['import'], 'only the root module may have import blocks', 'use t.adopt here'));
  }
  if (parent && dig(logical, ['terraform', 'backend']) !== undefined) {
    found.push(warning('invalid-value', ['terraform', 'backend'], 'only the backend of the root module is used'));
  }
  return found;
}

/** Modules are left out, since Terraform orders their outputs one by one. A variable's rules refer to the variable. */
function checkCycles({ stack, references }: Module): Diagnostic[] {
  const edges = references.uses.flatMap(({ at, to }) => {
    const from = declarationAt(stack, blockPath(at));
    const runsAfterwards = from.address === to.address && at.some((key) => /^(provisioner|connection)$/.test(key));
    return runsAfterwards || to.type === MODULE || to.type === 'var'
      ? []
      : [{ from: from.address, to: to.address, path: at }];
  });
  return dependencyCycles(edges).map(({ names, path }) => cycleError(names, path));
}

function describe(type: string, fields: Readonly<Record<string, Field>>): TypeDetails {
  const kindOf = ({ kind, item }: Field): string => (item ? `${kind}(${kindOf(item)})` : kind);
  return {
    type,
    dynamic: dynamicName(type),
    properties: Object.entries(fields)
      .filter(([, { readOnly }]) => !readOnly)
      .map(([name, field]) => ({ name, kind: kindOf(field), required: field.required ?? false })),
    attributes: Object.keys(fields),
    notes: [],
    example: exampleOf({ kind: 'object', fields }) as JsonMap,
  };
}

function exampleOf({ kind, item, fields = {} }: Field): Json {
  if (item && kind !== 'map') return [exampleOf(item)];
  if (kind !== 'object' && kind !== 'map') return kind === 'bool' ? true : kind === 'number' ? 1 : '…';
  return mapValues(Object.fromEntries(Object.entries(fields).filter(([, { required }]) => required)), exampleOf);
}
