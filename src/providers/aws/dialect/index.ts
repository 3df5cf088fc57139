import type { BuiltIn, Declaration, Dialect, ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { SparkleError } from '../../../support/errors.js';
import type { Catalog } from '../model/catalog/spec.js';
import { isNative } from '../model/keys.js';
import { logicalName } from '../model/names.js';
import { adopt } from './adoption.js';
import { awsFunctions } from './functions.js';
import { templateShape } from './shapes.js';
import { addTags } from './tags.js';

export function createDialect(catalog: Catalog): Dialect {
  const builtIns = new Map<string, BuiltIn | undefined>();
  return {
    root: templateShape(catalog),
    keys: { parameters: 'Parameters', resources: 'Resources', outputs: 'Outputs', type: 'Type' },
    logicalName,
    isNative,
    functions: awsFunctions,
    builtIn(name): BuiltIn | undefined {
      if (!builtIns.has(name)) builtIns.set(name, findBuiltIn(name, catalog));
      return builtIns.get(name);
    },
    *builtInNames(): Iterable<string> {
      for (const type of catalog.types()) yield catalog.shortName(type);
    },
    declare: (_, config): Declaration => ({ body: Object.keys(config).length > 0 ? { Properties: config } : {} }),
    dependsOn,
    tags: (resource, tags) => addTags(resource, tags, catalog),
    checkLogicalName,
    adopt: (resource, identifier, warn) => adopt(resource, identifier, warn, catalog),
  };
}

function checkLogicalName(name: string): void {
  if (/^[A-Za-z\d]{1,255}$/.test(name)) return;
  throw new SparkleError({
    message: `'${name}' cannot be a logical name: CloudFormation takes up to 255 letters and digits`,
    hint: "a kept name is not recased: write it as 'sfn describe' shows it",
  });
}

function findBuiltIn(name: string, catalog: Catalog): BuiltIn | undefined {
  const types = catalog.candidates(name);
  const [type] = types;
  if (types.length < 2) return type === undefined ? undefined : { type };
  const choices = types.map((candidate) => `  '${catalog.shortName(candidate)}' for ${candidate}`);
  throw new SparkleError({
    message: `the dynamic '${name}' is ambiguous`,
    hint: [
      'write one of:',
      ...choices,
      `to keep the logical name, add resourceNameSuffix: '${name}' to the config`,
    ].join('\n'),
  });
}

function dependsOn(resource: ResourceEditor, names: readonly string[]): void {
  resource.addNames(['DependsOn'], names, {
    namesOf: (item) => (typeof item === 'string' ? [item, logicalName(item)] : []),
  });
}
