import fc from 'fast-check';
import { convert, template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { documentOf } from '../../helpers/compile.js';
import { project } from '../../helpers/project.js';

const RUNS = { seed: 7, numRuns: Number(process.env.SFN_TEST_RUNS ?? 60) };

const pieces = [...'\'"`\\\n\r\t $[]{}.aA_1\0\u2028\u202e\ud800é', '${', '*/', '//', '</script>', '${throw}', '😀'];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
const anyNames = ['a', 'A', 'a_b', 'Ab', 'DBName', '1', '', 't', 'class', '__proto__', 'constructor', 'then', 'toJSON'];

/** Any JSON, biased towards the words that mean something to the builder. */
function jsonOf(keys, texts) {
  const key = fc.oneof(text, fc.constantFrom(...anyNames), fc.constantFrom(...keys), fc.constantFrom(...keys));
  const mapOf = (values) => fc.array(fc.tuple(key, values), { maxLength: 3 }).map(Object.fromEntries);
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(text, fc.constantFrom(...anyNames, ...texts), fc.jsonValue({ maxDepth: 0 })),
      fc.array(tie('json'), { maxLength: 3 }),
      mapOf(tie('json')),
      mapOf(tie('json')),
    ),
  }));
  return { json, mapOf };
}

async function survives(documents) {
  const baseDirectory = project();
  const check = async (document) => {
    const original = JSON.stringify(document);
    const { code } = await convert('input.json', { text: original, baseDirectory });
    const definition = new Function('template', code.replace(/^.*?export default/s, 'return'))(template);
    expect(await documentOf(definition)).toEqual(JSON.parse(original));
  };
  await fc.assert(fc.asyncProperty(documents, check), RUNS);
}

it('gives any CloudFormation document back', async () => {
  const functions = 'If Sub Join Select Not And Equals FindInMap Transform Length Base64 GetAZs ForEach::A Other';
  const keys = ['Ref', 'Condition', 'Tags', 'Key', 'DependsOn', 'Value', 'Default', 'Type', 'Policy'];
  const { json, mapOf } = jsonOf([...keys, ...functions.split(' ').map((name) => `Fn::${name}`)], ['${A}', '${a.b}']);
  const Type = fc.constantFrom('AWS::SQS::Queue', 'AWS::IAM::Role', 'Custom::Thing');
  const resource = fc
    .tuple(mapOf(json), fc.record({ Type, Properties: mapOf(json) }))
    .map(([a, b]) => ({ ...a, ...b }));
  const sections = Object.fromEntries(
    ['Parameters', 'Conditions', 'Mappings', 'Outputs', 'Metadata'].map((key) => [key, mapOf(json)]),
  );
  const Transform = fc.constantFrom('AWS::LanguageExtensions', 'AWS::Serverless-2016-10-31');
  const Resources = mapOf(fc.oneof(resource, resource, json));
  await survives(fc.record({ Resources, Transform, ...sections }, { requiredKeys: ['Resources'] }));
}, 120_000);

it('gives any ARM document back', async () => {
  const keys = [
    'type',
    'name',
    'dependsOn',
    'condition',
    'tags',
    'value',
    'default',
    'description',
    'parent',
    'resources',
    ...['copy', 'Type', 'Name', 'Value', 'DependsOn', 'Copy', 'Metadata', 'defaultValue', 'allowedValues', 'minValue'],
  ];
  const expressions = ["[parameters('a')]", "[variables('A').then]", "[concat('[', 1, ']')]", '[f()[0].b]', '[[a]'];
  const { json, mapOf } = jsonOf(keys, [...expressions, 'String', 'Object', 'int']);
  const type = fc.constantFrom('Microsoft.Web/sites', 'Microsoft.Resources/deployments');
  const resource = fc
    .tuple(mapOf(json), fc.record({ type, name: json, properties: mapOf(json) }))
    .map(([a, b]) => ({ ...a, ...b }));
  await survives(
    fc.record({
      $schema: fc.constant('https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#'),
      contentVersion: fc.constant('1.0.0.0'),
      parameters: mapOf(json),
      variables: mapOf(json),
      resources: fc.array(resource, { maxLength: 3 }),
      outputs: mapOf(json),
    }),
  );
}, 120_000);
