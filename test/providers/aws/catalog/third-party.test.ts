import { expect, test } from 'vitest';
import { createCatalog } from '../../../../src/providers/aws/model/catalog/index.js';

const catalogOf = (...schemas) => createCatalog(schemas.map((schema) => ({ file: '/schemas/widget.json', schema })));
const typed = (typeName: string, rest = {}) => ({ typeName, properties: {}, ...rest });
const WIDGET = 'Acme::Shop::Gizmo';
const specOf = (rest) => catalogOf(typed(WIDGET, rest)).spec(WIDGET);
const text = { type: 'string' };

test('a schema becomes a spec', () => {
  const spec = specOf({
    definitions: {
      Label: { type: 'object', properties: { Key: text, Value: text }, required: ['Key'] },
      Size: { type: 'integer' },
    },
    properties: {
      Name: text,
      Size: { $ref: '#/definitions/Size' },
      Labels: { type: 'array', items: { $ref: '#/definitions/Label' } },
      Endpoint: { type: 'object', properties: { URL: text, Port: { type: 'integer' } } },
      Settings: { type: 'object', patternProperties: { '.*': { type: 'boolean' } } },
      Extra: { type: 'object' },
      PolicyDocument: { type: ['object', 'string'] },
      Id: text,
    },
    required: ['Name'],
    readOnlyProperties: ['/properties/Id', '/properties/Endpoint/URL'],
    createOnlyProperties: ['/properties/Name', '/properties/Labels/*/Key'],
    conditionalCreateOnlyProperties: ['/properties/Size'],
    primaryIdentifier: ['/properties/Id'],
    tagging: { taggable: true, tagProperty: '/properties/Labels' },
  });
  expect(spec).toEqual({
    type: WIDGET,
    properties: {
      Name: { kind: 'string', required: true, replaces: 'yes' },
      Size: { kind: 'number', replaces: 'maybe' },
      Labels: { kind: { list: { struct: 'Label' } } },
      Endpoint: { kind: { struct: 'Endpoint' } },
      Settings: { kind: { map: 'boolean' } },
      Extra: { kind: 'json' },
      PolicyDocument: { kind: { union: ['policy', 'string'] } },
    },
    structs: {
      Label: { Key: { kind: 'string', required: true, replaces: 'yes' }, Value: { kind: 'string' } },
      Endpoint: { URL: { kind: 'string' }, Port: { kind: 'number' } },
    },
    attributes: { Id: 'string', 'Endpoint.URL': 'string' },
    identifier: ['Id'],
    tags: { property: 'Labels', form: 'list' },
  });
});

test('combined and recursive definitions are followed', () => {
  const rule = { $ref: '#/definitions/Rule' };
  const spec = specOf({
    definitions: {
      Rules: { type: 'array', items: rule },
      Rule: { oneOf: [{ properties: { All: { $ref: '#/definitions/Rules' } } }, { properties: { Not: rule } }, text] },
    },
    properties: { Rules: { $ref: '#/definitions/Rules' }, Mode: { enum: ['a'] }, Far: { $ref: 'other.json#/A' } },
  });
  const either = { union: [{ struct: 'Rule' }, 'string'] };
  expect(spec.properties).toEqual({
    Rules: { kind: { list: either } },
    Mode: { kind: 'string' },
    Far: { kind: 'json' },
  });
  expect(spec.structs).toEqual({ Rule: { All: { kind: { list: either } }, Not: { kind: either } } });
});

test('a list of itself ends in free-form data', () => {
  const self = { $ref: '#/definitions/Nest' };
  const spec = specOf({ definitions: { Nest: { type: 'array', items: self } }, properties: { Nest: self } });
  expect(spec.properties.Nest.kind).toEqual({ list: 'json' });
});

test('keys named like the members of every object are plain keys', () => {
  const spec = specOf(
    JSON.parse('{"properties":{"__proto__":{"properties":{"a":{}}},"constructor":{"type":"string"}}}'),
  );
  expect(Object.keys(spec.properties)).toEqual(['__proto__', 'constructor']);
  expect(Object.values(spec.structs)).toEqual([{ a: { kind: 'json' } }]);
});

test('a type gets short names, but never one that is pinned', () => {
  const catalog = catalogOf(typed(WIDGET), typed('Acme::SQS::Queue'), typed('Acme::Shop::DBInstance'));
  for (const name of ['gizmo', 'shop_gizmo', 'acmeShopGizmo']) expect(catalog.candidates(name)).toEqual([WIDGET]);
  for (const name of ['queue', 'sqs_queue']) expect(catalog.candidates(name)).toEqual(['AWS::SQS::Queue']);
  expect(catalog.candidates(catalog.shortName('Acme::SQS::Queue'))).toEqual(['Acme::SQS::Queue']);
  expect(catalog.candidates('db_instance')).toEqual(
    expect.arrayContaining(['Acme::Shop::DBInstance', 'AWS::RDS::DBInstance']),
  );
  expect(catalog.types()).toContain(WIDGET);
});

test('a schema for a built-in type adds to it', () => {
  const spec = catalogOf(typed('AWS::SQS::Queue', { properties: { BrandNew: text } })).spec('AWS::SQS::Queue');
  expect(spec).toMatchObject({ properties: { BrandNew: {}, QueueName: {} }, tags: { form: 'list' }, stateful: true });
});

test("a schema in another provider's format is passed over", () => {
  expect(catalogOf({ $schema: 'arm', resources: [] }).types()).toEqual(catalogOf().types());
});

test.each([
  [{ typeName: 'Widget' }, 'its typeName is "Widget"'],
  [{ typeName: undefined, primaryIdentifier: [] }, 'its typeName is missing'],
  [{ properties: [] }, "has no 'properties'"],
  [{ properties: { A: { $ref: '#/definitions/Gone' } } }, "'#/definitions/Gone' leads nowhere"],
  [{ properties: { A: { $ref: '#/properties/A' } } }, 'leads back to itself'],
  [{ readOnlyProperties: ['Id'] }, 'readOnlyProperties holds "Id"'],
])('%j is refused with its file', (rest, message) => {
  expect(() => specOf(rest)).toThrow(message);
  expect(() => specOf(rest)).toThrow('/schemas/widget.json');
});
