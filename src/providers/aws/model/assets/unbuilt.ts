import type { ValueMap } from '../../../../dsl/values/value.js';
import { type AssetContent, textOf } from '../../../../files/assets/entries.js';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { asMap } from '../../../../support/values.js';
import type { AssetSize } from '../../../contract/assets.js';

/** A project file of each compiled language, and what its build leaves. */
const COMPILED: readonly (readonly [project: RegExp, built: RegExp])[] = [
  [/^(pom\.xml|build\.gradle(\.kts)?)$/, /\.(class|jar)$(?<!gradle-wrapper\.jar|maven-wrapper\.jar)/],
  [/^(go\.mod|Cargo\.toml)$/, /^(bootstrap|main)$/],
  [/^[^/]+\.[cf]sproj$/, /^[^/]+\.dll$|^bootstrap$/],
];
const IN_RUNTIME = /^(boto3|botocore|@aws-sdk\/.*)$/;

export const needsBuild = (id: string, sign: string): string =>
  `the code of ${id} is shipped as it is, and seems to need a build first: ${sign}`;
export const typeScriptSign = (file: string): string => `its handler ${file} is TypeScript`;

/** `sam build` keeps the BuildMethod in the template that it writes, and adds SamResourceId. */
export function unrunBuildMethod(
  { BuildMethod, SamResourceId, SkipBuild }: ValueMap,
  code: unknown,
): string | undefined {
  const isBuilt = SamResourceId || SkipBuild || typeof code !== 'string' || /\.(zip|jar)$/.test(code);
  return typeof BuildMethod === 'string' && !isBuilt ? BuildMethod : undefined;
}

/** Why the code of a function or layer seems to need a build yet. `layers` has the files of the template's layers. */
export function signOfUnbuilt(
  { use, contents }: AssetSize,
  resource: ValueMap,
  layers: readonly AssetContent[],
): string | undefined {
  const method = unrunBuildMethod(asMap(resource.Metadata), use.value);
  if (method !== undefined) return `it has the BuildMethod ${method}`;

  const find = (pattern: RegExp): AssetContent | undefined => contents.find(({ name }) => pattern.test(name));
  const { Handler } = asMap(resource.Properties);
  const stem = typeof Handler === 'string' ? Handler.replace(/^\.\//, '').replace(/\.[^/]*$/, '') : undefined;
  const handlers = contents.map(({ name }) => name).filter((name) => name.replace(/\.[cm]?[jt]sx?$/, '') === stem);
  if (handlers.length > 0 && handlers.every((name) => /\.[cm]?tsx?$/.test(name))) {
    return typeScriptSign(handlers[0] as string);
  }
  for (const [project, built] of COMPILED) {
    if (find(project) && !find(built)) return `it has ${find(project)?.name} and nothing that is compiled`;
  }
  const installed = [...contents, ...layers];
  const python = requirementsOf(find(/^requirements\.txt$/));
  if (python.length > 0 && !installed.some(({ name }) => isPythonPackage(name, python))) {
    return `the packages of its requirements.txt, such as ${python[0]}, are not in it`;
  }
  const node = dependenciesOf(find(/^package\.json$/));
  if (node.length > 0 && !installed.some(({ name }) => name.includes('node_modules/'))) {
    return `the dependencies of its package.json, such as ${node[0]}, are not in it`;
  }
  return undefined;
}

function requirementsOf(file: AssetContent | undefined): string[] {
  const names = (file && textOf(file))?.match(/^[a-z\d][\w.-]*/gim) ?? [];
  return names.filter((name) => !IN_RUNTIME.test(name));
}

/** pip leaves a `.dist-info` folder for each package, though some people remove those. */
function isPythonPackage(file: string, names: readonly string[]): boolean {
  const parts = file.toLowerCase().replace(/\.py$/, '').split('/');
  return (
    /\.(dist|egg)-info\//.test(file) || names.some((name) => parts.includes(name.toLowerCase().replaceAll('-', '_')))
  );
}

function dependenciesOf(file: AssetContent | undefined): string[] {
  const { dependencies } = asMap(parseJsonOrUndefined(file && textOf(file)));
  return Object.keys(asMap(dependencies)).filter((name) => !IN_RUNTIME.test(name));
}
