// Whatever a check or a plan claims to know of a random template equals what the rehearsal makes of it.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scenariosOf } from '../../../src/providers/aws/checks/scenario.js';
import { compareTemplates } from '../../../src/providers/aws/driver/plans/compare-templates.js';
import { StackUpdate } from '../../../src/providers/aws/driver/plans/stack-update.js';
import { createCatalog } from '../../../src/providers/aws/model/catalog/index.js';
import { createLanguage } from '../../../src/providers/aws/model/language.js';
import { createRehearsal } from '../../../src/providers/aws/rehearsal/index.js';
import { isKnown, placeholder, splitAtMarks } from '../../../src/values/marks.js';

const catalog = createCatalog([]);
const [language, rehearsal] = [createLanguage(catalog), createRehearsal(catalog)];
const ref = (Ref: string) => ({ Ref });
const call = (name: string) => (argument) => ({ [`Fn::${name}`]: argument });
const word = fc.constantFrom('a', 'b', '', 'a,b', 'YQ==', '2', 2, 'true', true);

/** Expressions that may use these conditions and these further values. */
function expressions(conditions: string[], leaves: object[] = []) {
  return fc.letrec((tie) => {
    const either = (branch) =>
      conditions.length > 0 ? [fc.tuple(fc.constantFrom(...conditions), branch, branch).map(call('If'))] : [];
    const variables = fc.record({ v: tie('text') });
    const fallback = fc.record({ DefaultValue: tie('text') });
    return {
      text: fc.oneof(
        { maxDepth: 3, depthIdentifier: 'value' },
        word,
        fc.constantFrom(...['One', 'Two', 'Count', 'AWS::Region'].map(ref), ...leaves),
        tie('text').map(call('Base64')),
        fc.tuple(fc.constantFrom('', ','), tie('list')).map(call('Join')),
        fc.tuple(fc.nat(1), tie('list')).map(call('Select')),
        fc.tuple(fc.constantFrom('${One}', '${v}', '${!v}-${v}${Two}'), variables).map(call('Sub')),
        fc.tuple(fc.constant('Table'), tie('text'), fc.constant('Key'), fallback).map(call('FindInMap')),
        tie('list').map(call('Length')),
        tie('list').map(call('ToJsonString')),
        ...either(tie('text')),
      ),
      optional: fc.oneof(
        tie('text'),
        fc.constant(ref('AWS::NoValue')),
        ...either(fc.oneof(word, fc.constant(ref('AWS::NoValue')))),
      ),
      list: fc.oneof(
        { maxDepth: 3, depthIdentifier: 'value' },
        fc.constant(ref('Items')),
        fc.array(tie('optional'), { minLength: 2, maxLength: 3 }),
        fc.tuple(fc.constant(','), tie('text')).map(call('Split')),
        ...either(tie('list')),
      ),
    };
  });
}

function tests(conditions: string[]) {
  const { optional, list } = expressions(conditions);
  const named = conditions.map((Condition) => fc.constant({ Condition }));
  const plain = fc.oneof(fc.tuple(fc.oneof(optional, list), fc.oneof(word, optional)).map(call('Equals')), ...named);
  const pair = fc.tuple(plain, plain);
  return fc.oneof(plain, plain, fc.tuple(plain).map(call('Not')), pair.map(call('And')), pair.map(call('Or')));
}

const CONDITIONS = ['First', 'Second'];
const early = expressions(CONDITIONS);
const late = expressions(CONDITIONS, [
  ref('News'),
  ...['DisplayName', 'TopicArn'].map((name) => call('GetAtt')(['News', name])),
]);
const guarded = (Properties) =>
  fc.record(
    {
      Type: fc.constant('AWS::SQS::Queue'),
      Properties,
      Condition: fc.constantFrom(...CONDITIONS),
      DeletionPolicy: fc.constantFrom(...CONDITIONS).map((name) => call('If')([name, 'Delete', 'Retain'])),
    },
    { requiredKeys: ['Type', 'Properties'] },
  );
const templates = fc
  .record({
    Conditions: fc.record({ First: tests([]), Second: tests(['First']) }),
    DisplayName: early.optional,
    Jobs: guarded(fc.record({ One: late.optional, Many: late.list })),
    Looped: guarded(fc.constant({ Item: call('Sub')('${Item}-${One}') })),
    Value: late.text,
  })
  .map(({ Conditions, DisplayName, Jobs, Looped, Value }) => ({
    Transform: 'AWS::LanguageExtensions',
    Parameters: {
      One: { Type: 'String' },
      Two: { Type: 'String' },
      Count: { Type: 'Number' },
      Items: { Type: 'CommaDelimitedList' },
    },
    Mappings: { Table: { a: { Key: 'b' }, 2: { Key: 'a,b' } } },
    Conditions,
    Resources: {
      Jobs,
      News: { Type: 'AWS::SNS::Topic', Properties: { DisplayName } },
      'Fn::ForEach::Queues': ['Item', ['x', 'y'], { 'Queue${Item}': Looped }],
    },
    Outputs: { Out: { Value } },
  }));
const values = fc.record({
  One: word.map(String),
  Two: word.map(String),
  Count: fc.constantFrom(2, '3'),
  Items: fc.constantFrom('a, b', 'b,a,2'),
});

const hiddenNames = fc.subarray(['One', 'Two', 'Count', 'Items'], { maxLength: 2 });
const numRuns = Number(process.env.SFN_TEST_RUNS ?? 400);

/** Each known part of a claim is in the true value, in its place. */
function expectToFit(claim, actual): void {
  if (isKnown(claim)) expect(claim).toEqual(actual);
  else if (typeof claim === 'string') {
    // In JSON text, a mark stands between quotes even if it is a list or needs escapes.
    if (typeof actual !== 'string' || claim.includes('"')) return;
    const known = splitAtMarks(claim).map((part) => (isKnown(part) ? part.replace(/\W/g, '\\$&') : '.*'));
    expect(actual).toMatch(new RegExp(`^${known.join('')}$`, 's'));
  } else if (!claim['Fn::If'] && !(Array.isArray(claim) && claim.some((item) => item['Fn::If']))) {
    for (const key of Object.keys({ ...claim, ...actual })) expectToFit(claim[key], actual[key]);
  }
}

/** Undefined for a template that CloudFormation would refuse. */
const rehearse = (document, parameters) =>
  rehearsal
    .evaluate({ document, files: {} }, { stackName: 'app', parameters, seed: () => 'ab', note() {} })
    .catch(() => undefined);

it('a check and a plan claim only what the rehearsal makes of a template', async () => {
  const compared = { templates: 0, checked: 0, planned: 0 };
  const property = fc.asyncProperty(templates, values, hiddenNames, async (written, parameters, hidden) => {
    const document = JSON.parse(JSON.stringify(written));
    const bundle = { document, files: {} };
    const rehearsed = await rehearse(document, parameters);
    if (!rehearsed) return;
    compared.templates++;
    const made = new Map(rehearsed.resources.map(({ id, definition }) => [id, definition]));

    const given = Object.fromEntries(Object.entries(parameters).filter(([name]) => !hidden.includes(name)));
    const { sent } = scenariosOf(document, { parameters: given, region: 'us-east-1' });
    expect(sent.reaches(['Resources', 'Jobs']) ?? made.has('Jobs')).toBe(made.has('Jobs'));
    for (const [key, value] of made.has('Jobs') ? Object.entries(document.Resources.Jobs.Properties) : []) {
      const claim = sent.evaluate(value);
      if (claim !== undefined && ++compared.checked) expect(claim).toEqual(made.get('Jobs').Properties[key]);
    }

    const parameter = (name) => given[name] ?? placeholder(name);
    const planned = language.evaluate(language.outline(bundle), {
      path: '',
      region: 'us-east-1',
      parameter,
      childOutput() {},
    });
    expect(planned.resources().map(({ id }) => id)).toEqual(expect.arrayContaining([...made.keys()]));
    for (const { id, body } of planned.resources()) {
      const { Type: _, Condition, ...claim } = body;
      if (Condition === undefined || made.has(id)) expectToFit(claim, made.get(id));
      if (id === 'Jobs' && isKnown(claim)) compared.planned++;
    }
    expectToFit(planned.output('Out'), rehearsed.outputs.Out);
  });
  await fc.assert(property, { seed: 14, numRuns });
  for (const count of Object.values(compared)) expect(count).toBeGreaterThan(50);
});

it('a plan without a change set shows what the rehearsal changes, and only that if it can read every value', async () => {
  let changesInAll = 0;
  const property = fc.asyncProperty(templates, values, values, hiddenNames, async (written, first, second, hidden) => {
    const document = JSON.parse(JSON.stringify(written));
    const sides = [await rehearse(document, first), await rehearse(document, second)];
    if (sides.includes(undefined)) return;
    const [old, next] = sides.map(({ resources }) => new Map(resources.map(({ id, definition }) => [id, definition])));
    const changed = [...new Set([...old.keys(), ...next.keys()])].filter(
      (id) => !old.has(id) || !next.has(id) || rehearsal.compare('AWS::SQS::Queue', old.get(id), next.get(id)),
    );

    const names = Object.keys(first);
    const texts = (name) => (hidden.includes(name) ? {} : { before: String(first[name]), after: String(second[name]) });
    const live = {
      parameters: new Map(),
      outputs: new Map(),
      resources: new Map([...old.keys()].map((id) => [id, {}])),
    };
    const update = new StackUpdate(document, document, {
      catalog,
      region: 'us-east-1',
      changedParameters: new Set(names.filter((name) => first[name] !== second[name])),
      parameterTexts: new Map(names.map((name) => [name, texts(name)])),
      live: new Map([['', live]]),
    });
    const shown = compareTemplates(update, 'modify').map(({ id }) => id);
    expect(shown).toEqual(expect.arrayContaining(changed));
    if (hidden.length === 0 && !JSON.stringify(document.Resources.Jobs).includes('News')) {
      expect(changed).toEqual(expect.arrayContaining(shown));
    }
    changesInAll += changed.length;
  });
  await fc.assert(property, { seed: 15, numRuns: numRuns / 2 });
  expect(changesInAll).toBeGreaterThan(100);
});
