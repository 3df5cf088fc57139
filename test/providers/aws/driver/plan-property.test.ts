// A plan never shows less than will happen: whatever the server then replaces or deletes was in the plan.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { nest, setUp } from './support.js';

/** Each type, with a property that replaces it and one that does not. */
const TYPES = [
  ['AWS::SQS::Queue', 'QueueName', 'KmsMasterKeyId'],
  ['AWS::DynamoDB::Table', 'TableName', 'TableClass'],
  ['AWS::SNS::Topic', 'TopicName', 'KmsMasterKeyId'],
];
const WORDS = ['a', 'b'];
const PARAMETERS = ['In', 'Secret', 'Own'];

/**
 * A tree of templates in which every choice is made by `choose(place, count)`. An edit is a different answer at a
 * few places, so the rest of the tree stays as it was.
 */
function treeOf(choose: (place: string, count: number) => number, path = '', depth = 0) {
  const pick = (place, options) => options[choose(`${path} ${place}`, options.length)];
  const references = [];
  const value = (place) => {
    const sources = [...WORDS, ...PARAMETERS.map((Ref) => ({ Ref })), { Ref: 'In' }];
    const source = references.length > 0 && pick(`${place} reads`, [true, false]) ? references : sources;
    const plain = pick(place, source);
    const forms = [
      { 'Fn::Join': ['-', [plain, 'x']] },
      { 'Fn::If': ['On', plain, 'b'] },
      { 'Fn::If': ['On', 'a', 'b'] },
    ];
    return pick(`${place} form`, [plain, plain, plain, plain, { 'Fn::Sub': '${In}' }, ...forms]);
  };
  const Resources = {};
  for (const [index, id] of ['First', 'Left', 'Second', 'Right', 'Third'].entries()) {
    const isStack = index % 2 === 1;
    const presence = index === 0 ? 'always' : pick(`${id} presence`, ['always', 'always', 'always', 'if', 'never']);
    if (presence === 'never' || (isStack && (depth === 2 || (depth === 1 && id === 'Right')))) continue;
    const [Type, name, other] = TYPES[index % TYPES.length];
    const passed = () => ({ In: value(`${id} In`), Secret: value(`${id} Secret`) });
    Resources[id] = isStack
      ? nest(treeOf(choose, `${path}/${id}`, depth + 1), passed())
      : { Type, Properties: { [name]: value(`${id} name`), [other]: value(`${id} other`) } };
    if (presence === 'if') Resources[id].Condition = 'On';
    else references.push(isStack ? { 'Fn::GetAtt': [id, 'Outputs.Out'] } : { Ref: id });
  }
  const test = { 'Fn::Equals': [{ Ref: pick('tested', PARAMETERS) }, pick('against', WORDS)] };
  return {
    Parameters: {
      In: { Type: 'String' },
      Secret: { Type: 'String', NoEcho: true },
      Own: { Type: 'String', Default: pick('default', WORDS) },
    },
    Conditions: { On: pick('negated', [test, { 'Fn::Not': [test] }]) },
    Resources,
    Outputs: { Out: { Value: value('output') } },
  };
}

/** Changes a nested stack behind its parent's back: a parameter, its template, or a parameter and then back again. */
function changeFromOutside(cloud, [which, how]: number[]) {
  const children = cloud.stacks.filter((stack) => stack.parent && stack.status !== 'DELETE_COMPLETE');
  const child = children[which % children.length];
  if (!child) return;
  const { values, template } = child;
  const name = PARAMETERS[how % 3];
  if (how < 6) cloud.updateDirectly(child, { [name]: values[name] === 'a' ? 'b' : 'a' });
  if (how >= 3 && how < 6) cloud.updateDirectly(child, values);
  if (how < 6) return;
  const edited = structuredClone(template);
  if (how === 6) edited.Resources.First.Properties.QueueName = 'by-hand';
  else edited.Resources.Extra = { Type: 'AWS::SQS::Queue' };
  cloud.updateDirectly(child, {}, edited);
}

const scenarios = fc.record({
  answers: fc.infiniteStream(fc.nat(839)),
  edits: fc.array(fc.nat(9999), { maxLength: 4 }),
  outside: fc.array(fc.tuple(fc.nat(99), fc.nat(7)), { maxLength: 2 }),
  values: fc.tuple(fc.constantFrom('a', 'a', 'b'), fc.constantFrom(undefined, undefined, 'b')),
  keepsTemplate: fc.constantFrom(false, false, false, true),
});

const runs = Number(process.env.SFN_TEST_RUNS ?? 8);

it.each([
  ['nested change sets', {}, {}],
  ['a change set for the root alone', {}, { nestedChangeSets: false }],
  ['no change set', { method: 'direct' }, {}],
])('shows every replacement and deletion, with %s', { timeout: 5000 * runs }, async (title, settings, options) => {
  const { aws, driver, request } = await setUp({ settings });
  const { cloud } = aws;
  Object.assign(cloud, { stepsPerPoll: 10_000, pageSize: 1000 });
  let lostInAll = 0;
  const property = fc.asyncProperty(scenarios, async ({ answers, edits, outside, values, keepsTemplate }) => {
    const chosen = new Map<string, number>();
    const choose = (place: string, count: number) => {
      if (!chosen.has(place)) chosen.set(place, answers.next().value);
      return chosen.get(place) % count;
    };
    const start = async (wanted) => {
      const plan = await driver.plan(wanted);
      cloud.lost = [];
      if (!plan.empty) await driver.apply(plan, wanted);
      // A plan that wrongly finds nothing to do must not pass, so the stack is then updated without it.
      else cloud.updateDirectly(cloud.find('app'));
      cloud.tick();
      expect(cloud.find('app').status).toMatch(/^(CREATE|UPDATE)_COMPLETE$/);
      return plan;
    };
    Object.assign(cloud, { stacks: [], changeSets: [] });
    const common = { ...options, secrets: ['Secret'] };
    await start(request(treeOf(choose), { ...common, parameters: { In: 'a', Secret: 'a' } }));

    for (const change of outside) changeFromOutside(cloud, change);
    const places = [...chosen.keys()];
    for (const place of edits.map((index) => places[index % places.length])) chosen.set(place, chosen.get(place) + 1);
    const [In, Secret] = values;
    const parameters = { In, ...(Secret && { Secret }) };
    const plan = await start(
      request(keepsTemplate ? undefined : treeOf(choose), { ...common, parameters, keep: ['Secret'] }),
    );

    const shown = plan.changes
      .filter(({ action }) => ['replace', 'may-replace', 'remove'].includes(action))
      .map(({ stack, id }) => (stack ? `${stack}/${id}` : id));
    expect(cloud.lost.filter((path) => !shown.includes(path))).toEqual([]);
    lostInAll += cloud.lost.length;
  });
  await fc.assert(property, { seed: title.length, numRuns: runs, endOnFailure: true, unbiased: true });
  expect(lostInAll).toBeGreaterThan(runs);
});
