// The JSON Schema of `.sfn` is judged by Ajv, and must agree with sfn's own check.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { constantCase, kebabCase, snakeCase } from 'change-case';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { configurationSchema } from '../../scripts/config-schema/schema.js';
import { checkSettings } from '../../src/config/check.js';
import { ENTRY_KINDS, SETTING_KINDS } from '../../src/config/settings.js';
import { init } from '../../src/tools/init/init.js';
import { checkout, project } from '../helpers/project.js';

const schema = await configurationSchema();
const isValid = new Ajv({ allowUnionTypes: true, strictTypes: false, inlineRefs: false }).compile(schema);

function isAccepted(content) {
  try {
    return Boolean(checkSettings(content, '/', () => undefined));
  } catch {
    return false;
  }
}

it.for([
  '',
  readFileSync(join(checkout, '.sfn'), 'utf8'),
  '{ "$schema": "./sfn.schema.json", "sparklePack": "team", "no_poll": true, "parameter": ["A:1", "B=2"] }',
  'apply-stack: [a, b]\ntags: { team: shop, size: 3 }\napply_mapping: { VpcId: [A, B] }\nfile:',
  'parameters: { A: { env: A }, B: { lookup: ssm, name: /b }, C: [1, 2] }\nlookups: { vault: ./vault.ts }',
  'callbacks: { require: [./a.ts], after_create: ./b.ts, templatePrint: [./c.ts] }',
  'stacks: { a: , b: false, c: { depends_on: a, environments: { live: { name: d }, test: false } } }',
  'environments: { live: { location: aws, stacks: { a: false } } }',
  'locations: { a: { aws_region: eu-west-1, profile: { env: P }, account: 12, method: direct, protect_data: true } }',
  'locations: { azure: { subscription_id: x, action_on_unmanage: detach_all, create_resource_group: true } }',
  'locations: { a: { provider: google, project: p, region: r }, b: { provider: local }, local: , c: }',
  'locations: { heat: { profile: work } }',
  'locations: { lab: { provider: heat, OS_AUTH_URL: x, cloud: shop } }',
])('accepts %j', (text) => {
  expect([isValid(parse(text)), isAccepted(parse(text))], JSON.stringify(isValid.errors)).toEqual([true, true]);
});

it.for([
  '[a]',
  'locaton: local',
  'location:',
  'format_version: 2',
  'protect_data: "true"',
  'no_file: true',
  'tags: { team: [a] }',
  'parameters: [Size]',
  'callbacks: { after_craete: ./a.ts }',
  'stacks: { a: { sparkle_pack: b } }',
  'stacks: { a: { environments: { live: { environments: {} } } } }',
  'environments: { live: { env: other } }',
  'locations: { a: eu-west-1 }',
])('refuses %j', (text) => {
  expect([isValid(parse(text)), isAccepted(parse(text))]).toEqual([false, false]);
});

it.for([
  'apply_nesting: sideways',
  'provider: azur',
  'locations: { a: { provider: azur } }',
  'locations: { a: { regoin: eu-west-1 } }',
  'locations: { a: { method: magic } }',
  'locations: { a: { region: { evn: REGION } } }',
  'locations: { a: { subscription: x } }',
  'locations: { google: { profile: x } }',
  'locations: { a: { provider: azure, deny_settings: denyAll } }',
])('refuses %j, which sfn refuses when it uses the value', (text) => {
  expect(isValid(parse(text))).toBe(false);
});

it('describes every setting', () => {
  const undescribed = (section) =>
    Object.keys(section.properties).filter((key) => !section.properties[key].description);
  expect([schema, schema.definitions.stack].flatMap(undescribed)).toEqual([]);
});

it.for(['.', 'infra'])('is the schema that a new project in %s refers to, and accepts its .sfn', async (path) => {
  const root = project();
  // A project below another one uses the package that is installed there.
  for (const each of new Set(['.', path])) await init(join(root, each));
  const text = readFileSync(join(root, path, '.sfn'), 'utf8');
  const shipped = /^# yaml-language-server: \$schema=(.*)/.exec(text)[1];
  expect(JSON.parse(readFileSync(join(root, path, shipped), 'utf8'))).toEqual(schema);
  expect(isValid(parse(text))).toBe(true);
});

it('agrees with sfn on every setting, in every spelling, with every kind of value', () => {
  const values = [null, true, 1, 'a', 'a:b', [], ['a'], ['a=b'], [1], {}, { a: 'b' }, { a: {} }, { a: false }];
  // sfn checks these against their choices later.
  const isChoice = (name, value) => /string|number/.test(typeof value) && schema.properties[snakeCase(name)]?.enum;
  const contents = (kinds) =>
    Object.keys(kinds).flatMap((name) =>
      [name, snakeCase(name), kebabCase(name), constantCase(name), `no_${name}`].flatMap((key) =>
        values.filter((value) => !isChoice(name, value)).map((value) => ({ [key]: value })),
      ),
    );
  const all = [...contents(SETTING_KINDS), ...contents(ENTRY_KINDS).map((app) => ({ stacks: { app } }))];
  expect(all.filter((content) => isValid(content) !== isAccepted(content))).toEqual([]);
});
