import { dataShape, foldKey, type Member, mapShape, recordShape, type Shape } from '../../../dsl/shape.js';
import { isCasual, lowerName, suggest } from '../../../support/names.js';
import { NEUTRAL_KEYS } from '../../shared/neutral-parameters.js';
import { BESIDE, DEPLOYMENT_TYPE } from '../model/keys.js';

/** Properties, at any depth, whose keys are the user's own. */
const DATA_PROPERTIES: ReadonlySet<string> = new Set(
  [
    ...['tags', 'metadata', 'labels', 'nodeLabels', 'annotations', 'userAssignedIdentities', 'addonProfiles'],
    ...['settings', 'protectedSettings', 'configurationSettings', 'configurationProtectedSettings', 'config'],
    ...['definition', 'parameters', 'parameterValues', 'customParameterValues', 'policyRule', 'mainTemplate'],
    ...['appSettings', 'environmentVariables', 'redisConfiguration', 'customProperties', 'webhookProperties'],
    ...['customHeaders', 'headers', 'streamDeclarations', 'typeProperties', 'secret', 'variables'],
  ].map(foldKey),
);

/** Types whose `properties` may be a map of settings by name. */
const DATA_TYPES = /^Microsoft\.Web\/(sites(\/slots)?|staticSites(\/builds)?)\/config$|^config$/i;

/** The fixed rule for logical names. A name made only of `_` has no parts to join. */
export function logicalName(typed: string): string {
  return typed === '__proto__' ? typed : lowerName(typed) || typed;
}

export function casualKey(typed: string): string {
  return isCasual(typed) ? lowerName(typed) : typed;
}

/** A list under a data key holds structure again, as in `appSettings: [{ name, value }]`. */
const dataProperty: Shape = { member: dataShape.member, item: () => structure };

const structure: Shape = {
  member: (typed) => ({
    key: casualKey(typed),
    shape: DATA_PROPERTIES.has(foldKey(typed)) ? dataProperty : structure,
  }),
  item: () => structure,
  // Both branches of a conditional are values of this property.
  argument: (call, index) => (call === 'if' && index > 0 ? structure : dataShape),
};

function dataKeys(keys: readonly string[]): Record<string, Shape> {
  return Object.fromEntries(keys.map((key) => [key, dataShape]));
}

function record(known: Readonly<Record<string, Shape>>): Shape {
  return recordShape(known, structure.member);
}

const loop = record(dataKeys(['name', 'count', 'mode', 'batchSize', 'input']));

const deploymentProperties = record({
  ...dataKeys(['mode', 'template']),
  parameters: mapShape(dataShape, logicalName),
  expressionEvaluationOptions: structure,
});

function resourceShape(properties: Shape): Shape {
  const known = {
    ...dataKeys(['type', 'parent', 'import', 'extension', ...BESIDE]),
    ...{ sku: structure, plan: structure, identity: structure, extendedLocation: structure, placement: structure },
    copy: loop,
    properties,
    resources: { member: (typed: string): Member => resources.member(typed), item: (): Shape => resources.item(0) },
  };
  return recordShape(known, (typed) => ({
    ...structure.member(typed),
    warning: {
      message: `'${typed}' is not a key that ARM keeps beside a resource's properties`,
      hint: suggest(typed, BESIDE)?.match(/^did.*/)?.[0] ?? 'write it under `properties`',
    },
  }));
}

const usual = resourceShape(structure);
const deployment = resourceShape(deploymentProperties);
const settings = resourceShape(dataShape);

function typedShape(type: string): Shape {
  if (type.toLowerCase() === DEPLOYMENT_TYPE.toLowerCase()) return deployment;
  return DATA_TYPES.test(type) ? settings : usual;
}

const resources: Shape = mapShape({ ...usual, typed: { key: 'type', shape: typedShape } }, logicalName);

const parameter = record(dataKeys([...NEUTRAL_KEYS, 'defaultValue', 'metadata', 'nullable', 'properties', 'items']));
const output = record({ ...dataKeys(['type', 'value', 'condition', 'description', 'metadata']), copy: loop });

/** The shape of a whole ARM template. */
export const templateShape: Shape = record({
  ...dataKeys(['contentVersion', 'languageVersion', 'apiProfile', 'description', 'metadata']),
  ...dataKeys(['definitions', 'functions', 'imports', 'extensions']),
  parameters: mapShape(parameter, logicalName),
  variables: mapShape(dataShape, logicalName),
  resources,
  outputs: mapShape(output, logicalName),
});
