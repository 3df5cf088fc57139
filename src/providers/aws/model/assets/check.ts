import { AssetExpression } from '../../../../dsl/values/asset.js';
import { Expression } from '../../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../../dsl/values/value.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { fold } from '../../../../support/names.js';
import { formatBytes } from '../../../../support/sizes.js';
import { asList, asMap, own } from '../../../../support/values.js';
import type { AssetSize } from '../../../contract/assets.js';
import { imagesAreNotBuilt } from '../../../neutral/images.js';
import { needsBuild, signOfUnbuilt } from './unbuilt.js';

/** For a function and its layers together. The limit of 50 MB on an archive does not apply to one that comes from S3. */
const MAX_UNZIPPED_BYTES = 250 * 1024 * 1024;
const LAMBDA_CODE = /^(Code|CodeUri|Content|ContentUri) of (AWS::Lambda::|AWS::Serverless::(?!GraphQL)|Globals\.)/;
const FUNCTION_TYPES = ['AWS::Lambda::Function', 'AWS::Serverless::Function'];

export function checkAssets(body: ValueMap, sizes: readonly AssetSize[]): Diagnostic[] {
  const code = sizes.filter(({ use }) => LAMBDA_CODE.test(use.property?.name ?? ''));
  const functions = Object.entries(asMap(body.Resources)).filter(([, resource]) =>
    FUNCTION_TYPES.includes(asMap(resource).Type as string),
  );
  return [
    ...code.flatMap((size) => checkSize(body, size)),
    ...code.flatMap((size) => checkBuilt(body, size, code)),
    ...functions.flatMap(([id, resource]) => [
      ...checkImage(id, asMap(resource), code),
      ...checkLayers(body, id, asMap(resource), code),
    ]),
  ];
}

function checkSize(body: ValueMap, { use, bytes, contents }: AssetSize): Diagnostic[] {
  const { path } = use;
  const resource = asMap(own(asMap(body.Resources), path[1] ?? ''));
  const found = { rule: 'lambda-size', severity: severityFor(resource), path };
  const what = `the code of ${path[1]}`;
  if (contents.length === 0) {
    const hint = 'build it first, or check the patterns that exclude its files';
    return [{ ...found, message: `${what} has no files, and Lambda refuses an empty archive`, hint }];
  }
  return bytes > MAX_UNZIPPED_BYTES ? [{ ...found, ...tooLarge(what, bytes) }] : [];
}

function checkBuilt(body: ValueMap, size: AssetSize, code: readonly AssetSize[]): Diagnostic[] {
  const { path } = size.use;
  const layers = code.filter(({ use }) => use.property?.name.endsWith('LayerVersion'));
  const resource = asMap(own(asMap(body.Resources), path[1] ?? ''));
  const sign = signOfUnbuilt(
    size,
    resource,
    layers.flatMap(({ contents }) => contents),
  );
  if (!sign) return [];
  const message = needsBuild(path[1] ?? '', sign);
  const hint = [
    "run 'sam build' and deploy .aws-sam/build/template.yaml, or use t.asset with bundle or build",
    'if a layer has the packages, leave the file that lists them out with a .sfnignore',
  ].join('\n');
  return [{ rule: 'unbuilt-code', severity: 'warning', path, message, hint }];
}

/** Counts the layers that are built from assets in the same template. */
function checkLayers(body: ValueMap, id: string, resource: ValueMap, code: readonly AssetSize[]): Diagnostic[] {
  const globals = resource.Type === 'AWS::Serverless::Function' ? asMap(asMap(body.Globals).Function) : {};
  const sizeOf = (section: string, name: string | undefined): number | undefined => {
    const found = code.filter(({ use: { path } }) => path[0] === section && fold(path[1] ?? '') === fold(name ?? ''));
    // The branches of a condition are alternatives, so only the smallest is certain.
    return found.length > 0 ? Math.min(...found.map(({ bytes }) => bytes)) : undefined;
  };
  const { Layers, CodeUri, InlineCode } = asMap(resource.Properties);
  const inherits = globals.CodeUri !== undefined && (CodeUri ?? InlineCode) === undefined;
  const layers = new Set([...asList(globals.Layers), ...asList(Layers)].map(referencedName));
  const parts = [
    inherits ? sizeOf('Globals', 'Function') : sizeOf('Resources', id),
    ...[...layers].map((name) => sizeOf('Resources', name)),
  ].map((bytes) => bytes ?? 0);
  const total = parts.reduce((sum, bytes) => sum + bytes, 0);
  if (total <= MAX_UNZIPPED_BYTES || parts.some((bytes) => bytes > MAX_UNZIPPED_BYTES)) return [];
  const found = { rule: 'lambda-size', severity: severityFor(resource), path: ['Resources', id] };
  return [{ ...found, ...tooLarge(`the code of ${id} with its layers`, total) }];
}

function checkImage(id: string, resource: ValueMap, code: readonly AssetSize[]): Diagnostic[] {
  const { PackageType, ImageUri, Code } = asMap(resource.Properties);
  if (PackageType !== 'Image') return [];
  const isLocal = code.some(({ use }) => use.path[1] === id) || Code instanceof AssetExpression;
  const isUnbuilt = resource.Type === 'AWS::Serverless::Function' ? ImageUri === undefined : isLocal;
  if (!isUnbuilt) return [];
  const problem = imagesAreNotBuilt(`the function ${id} has the package type Image, but no ImageUri`);
  return [{ ...problem, rule: 'container-image', severity: severityFor(resource), path: ['Resources', id] }];
}

/** A resource with a condition may never be made, and one in a loop or in `Globals` is not known for certain. */
function severityFor(resource: ValueMap): Diagnostic['severity'] {
  return resource.Type !== undefined && resource.Condition === undefined ? 'error' : 'warning';
}

function tooLarge(what: string, bytes: number): Pick<Diagnostic, 'message' | 'hint'> {
  return {
    message: `${what} is ${formatBytes(bytes)} unzipped (${bytes} bytes), and Lambda takes at most 250 MB`,
    hint: 'leave files out with exclude or a .sfnignore, bundle the code, or deploy a container image',
  };
}

function referencedName(value: Value): string | undefined {
  const term = value instanceof Expression ? value.term : undefined;
  if (term?.kind === 'ref') return term.target.name;
  const { Ref } = asMap(term?.kind === 'native' ? term.value : value);
  return typeof Ref === 'string' ? Ref : undefined;
}
