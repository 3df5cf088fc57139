// A plan compares what `expandSam` gives, so an edit that left no trace there would be missing from the plan.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { expandSam } from '../../../../src/providers/aws/model/sam/index.js';
import { descend, dig } from '../../../../src/support/values.js';

const folder = join(import.meta.dirname, 'fixtures');
const read = (name) =>
  JSON.parse(JSON.stringify(parse(readFileSync(join(folder, name), 'utf8'), { merge: true, maxAliasCount: -1 })));
const expanded = (template) => JSON.stringify(expandSam(template, () => undefined).resources);
const files = readdirSync(folder).filter((name) => name.endsWith('.yaml'));

/** Words of which SAM takes only a few, so that it refuses the edit, and names of parameters, whose values are not given. */
const IGNORED = /(CreateUsagePlan(\.Ref)?|Enabled\.Ref|Permissions\.0|(Source|DeadLetterConfig|PrimaryKey)\.Type)$/;

it.each(files)('shows an edit to any value of %s', (name) => {
  const template = read(name);
  const original = expanded(template);
  const unseen = [...descend(template)].flatMap(([path, value]) => {
    if (typeof value === 'object' || !path.includes('Properties')) return [];
    const holder = dig(template, path.slice(0, -1));
    holder[path.at(-1)] = typeof value === 'boolean' ? !value : value + 1;
    const isSeen = expanded(template) !== original;
    holder[path.at(-1)] = value;
    return isSeen ? [] : path.join('.');
  });
  expect(unseen.filter((path) => !IGNORED.test(path))).toEqual([]);
});

it.each(files)('neither throws nor changes its input, whatever is in the place of a part of %s', (name) => {
  const template = read(name);
  const wrong = [null, 'text', 7, [], [null], {}, { Ref: 'Unknown' }, { 'Fn::If': ['A'] }, { 'Fn::Transform': {} }];
  const sample = [...descend(template)].filter((_, index) => index % 8 === 1);
  for (const [index, [path, value]] of sample.entries()) {
    const holder = dig(template, path.slice(0, -1));
    holder[path.at(-1)] = wrong[index % wrong.length];
    expect(() => expanded(template), path.join('.')).not.toThrow();
    holder[path.at(-1)] = value;
  }
  expect(template).toEqual(read(name));
});

it('takes the choices and the stage name that AWS::LanguageExtensions settles before SAM runs', () => {
  const tick = { Type: 'Schedule', Properties: { Schedule: 'rate(1 day)' } };
  const Events = {
    On: { 'Fn::If': ['Yes', tick, { Ref: 'AWS::NoValue' }] },
    Off: { 'Fn::If': ['No', tick, { Ref: 'AWS::NoValue' }] },
  };
  const Resources = {
    Job: { Type: 'AWS::Serverless::Function', Properties: { Role: 'arn', Events } },
    Api: { Type: 'AWS::Serverless::Api', Properties: { StageName: { Ref: 'Stage' } } },
  };
  const evaluate = ({ 'Fn::If': choice }) => (choice ? choice[choice[0] === 'Yes' ? 1 : 2] : 'test');
  const generated = (...Transform) => [...expandSam({ Transform, Resources }, evaluate).generatedBy.keys()];
  expect(generated('AWS::LanguageExtensions')).toEqual(['JobOn', 'JobOnPermission', 'ApiDeployment', 'ApitestStage']);
  expect(generated()).toEqual(['ApiDeployment', 'ApiStage']);
});
