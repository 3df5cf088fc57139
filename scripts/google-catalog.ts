// Writes catalog/google.json from the declarations in the `googleapis` package: which keys of each resource are maps,
// which have a spelling that the casing rule cannot reach, and which resources have no `selfLink`.
// It downloads that package, so only maintainers run it, and its result is committed.
// Usage: npm run catalog:google
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { snakeCase } from 'change-case';
import { packagePath } from '../src/files/package-root.js';
import { MAP_NAMES, type StoredApi } from '../src/providers/google/model/catalog.js';
import { familyOf } from '../src/providers/google/model/type-table.js';
import { lowerName } from '../src/support/names.js';
import { unpack } from './npm-packages.js';
import { declarationsIn, keyOf, type Node, parseFile } from './syntax-tree.js';

const PACKAGE = 'googleapis@188.0.0';

/** The APIs behind the built-in dynamics, and those that are commonly used through `gcp-types/`. */
const APIS = `accesscontextmanager appengine artifactregistry bigquery bigtableadmin cloudbuild cloudfunctions cloudkms
  cloudresourcemanager cloudscheduler cloudtasks composer compute container dataproc deploymentmanager dns file iam
  logging monitoring pubsub redis runtimeconfig secretmanager servicemanagement servicenetworking spanner sqladmin
  storage tpu vpcaccess`.split(/\s+/);

type Fields = Record<string, string>;

/** A member's kind in the notation of `StoredApi`. A list has the kind of its items. */
function kindOf(node: Node): string {
  if (node.type === 'TSUnionType') return kindOf(node.types[0]);
  if (node.type === 'TSArrayType') return kindOf(node.elementType);
  if (node.type === 'TSAnyKeyword') return '{}';
  if (node.type === 'TSTypeLiteral') {
    const [first] = node.members;
    return first?.type === 'TSIndexSignature'
      ? `{}${kindOf(first.typeAnnotation.typeAnnotation).replace(/^\{\}$/, '')}`
      : '';
  }
  if (node.typeName?.name === 'Array') return kindOf(node.typeArguments.params[0]);
  return /^Schema\$(.*)/.exec(node.typeName?.name ?? '')?.[1] ?? '';
}

/** Every schema of an API's versions, and for each kind of resource the schemas that create it and read it. */
function readApi(api: string, folder: string): { schemas: Map<string, Fields>; resources: Map<string, string[]> } {
  const schemas = new Map<string, Fields>();
  const resources = new Map<string, string[]>();
  for (const file of readdirSync(folder).sort()) {
    const namespace = declarationsIn(parseFile(join(folder, file))).find(({ type }) => type === 'TSModuleDeclaration');
    for (const { id, body } of declarationsIn(namespace?.body)) {
      const [role, ...path] = (id?.name ?? '').split('$') as string[];
      const add = (collection: string | undefined, schema: string | undefined): void => {
        if (!collection || !schema) return;
        const family = familyOf(`gcp-types/${api}-v1:${collection}`).toLowerCase();
        resources.set(family, [...(resources.get(family) ?? []), schema]);
      };
      if (role === 'Schema') {
        const members = body.body.filter((each: Node) => each.key);
        const fields = members.map((each: Node) => [keyOf(each), kindOf(each.typeAnnotation.typeAnnotation)]);
        schemas.set(path.join(), { ...schemas.get(path.join()), ...Object.fromEntries(fields) });
      } else if (role === 'Params' && /^(Create|Insert)$/.test(path.at(-1) ?? '')) {
        const request = body.body.find((each: Node) => keyOf(each) === 'requestBody');
        add(path.at(-2), request && kindOf(request.typeAnnotation.typeAnnotation));
      } else if (role === 'Resource') {
        // `get(…): Promise<Response<Schema$Topic>>`
        const results = body.body
          .filter((each: Node) => each.key?.name === 'get')
          .map((each: Node) => each.value.returnType.typeAnnotation.typeArguments?.params[0].typeArguments?.params[0]);
        add(path.at(-1), results.map((each: Node | undefined) => each && kindOf(each)).find(Boolean));
      }
    }
  }
  return { schemas, resources };
}

/** Keeps only the keys that the general rule would get wrong, and those that lead to them. */
function catalogOf(api: string, folder: string): StoredApi {
  const { schemas, resources } = readApi(api, folder);
  for (const [family, names] of resources) {
    schemas.set(family, Object.assign({}, ...names.map((name) => schemas.get(name))));
  }

  const needed = new Set<string>();
  // A structure named like a map would be left as typed, which matters only if it has a key of several words.
  const isMistakenForMap = (key: string, kind: string): boolean =>
    MAP_NAMES.includes(key) && /[A-Z]/.test(Object.keys(schemas.get(kind) ?? {}).join());
  const matters = ([key, kind]: [string, string]): boolean =>
    kind.startsWith('{}') || needed.has(kind) || isMistakenForMap(key, kind) || lowerName(snakeCase(key)) !== key;
  for (let size = -1; size < needed.size; ) {
    size = needed.size;
    for (const [name, fields] of schemas) if (Object.entries(fields).some(matters)) needed.add(name);
  }
  const structs: Record<string, Fields> = {};
  const reached = new Set(resources.keys());
  for (const name of reached) {
    const kept = Object.entries(schemas.get(name) ?? {}).filter(matters);
    if (kept.length > 0) structs[name] = Object.fromEntries(kept);
    for (const [, kind] of kept) reached.add(kind.replace(/^(\{\})+/, ''));
  }
  return {
    withoutSelfLink: [...resources.keys()].filter((family) => schemas.get(family)?.selfLink === undefined),
    structs,
  };
}

const apis = join(
  unpack(PACKAGE, new RegExp(`/apis/(${APIS.join('|')})/(v\\d(beta\\d*)?|beta)\\.d\\.ts$`)),
  'build/src/apis',
);
const lines = APIS.map((api) => `${JSON.stringify(api)}:${JSON.stringify(catalogOf(api, join(apis, api)))}`);
writeFileSync(packagePath('catalog', 'google.json'), `{\n${lines.join(',\n')}\n}\n`);
