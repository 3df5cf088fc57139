import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Masker } from '../../../src/stacks/plans/masker.js';
import { identityOf, SECRET } from '../../../src/values/marks.js';
import { Secrets } from '../../../src/values/secrets.js';
import { allText, setUp, setUpAws } from '../support.js';
import { resource, written } from './support.js';

const Parameters = { Pw: { Type: 'String', NoEcho: true } };
const Pw = { Ref: 'Pw' };

describe.each([
  ['the local location', setUp],
  ['a cloud', setUpAws],
])('in %s', (_, begin) => {
  it('an output that is made from a secret is masked, also by a run that never saw the secret', async () => {
    const { stacks, open } = await begin();
    const Outputs = {
      Url: { Value: { 'Fn::Sub': 'u:${Pw}@h' } },
      Half: { Value: { 'Fn::Select': [0, { 'Fn::Split': ['3', Pw] }] } },
      Port: { Value: '1234' },
    };
    const file = written({ Parameters, Resources: { Jobs: resource('SQS::Queue') }, Outputs });
    const shown = { Url: 'u:****@h', Half: '****', Port: '1234' };
    expect((await stacks.create('app', { file, parameters: { Pw: '1234' } })).outputs).toEqual(shown);
    expect((await (await open()).describe('app')).outputs).toEqual(shown);
    expect((await (await open()).update('app', { file })).outputs).toEqual(shown);
  });

  it('a value that only looks like a secret is shown', async () => {
    const { stacks } = await begin();
    const named = (QueueName) =>
      written({
        Parameters,
        Resources: { Jobs: resource('SQS::Queue', { QueueName }), Key: resource('SNS::Topic', { DisplayName: Pw }) },
        Outputs: { Name: { Value: QueueName } },
      });
    await stacks.create('app', { file: named('postgres-jobs'), parameters: { Pw: 'postgres' } });
    const { plan, outputs } = await stacks.update('app', { file: named('postgres-mail') });
    expect(plan.changes[0].values).toMatchObject([{ before: 'postgres-jobs', after: 'postgres-mail' }]);
    expect(outputs).toEqual({ Name: 'postgres-mail' });
  });
});

it("an output that holds one stack's secret reaches the next stack whole, and is masked in its plan", async () => {
  const { stacks, open, aws, folder } = await setUpAws();
  const Resources = { Jobs: resource('SQS::Queue') };
  const source = written({ Parameters, Resources, Outputs: { Url: { Value: { 'Fn::Sub': 'u:${Pw}@h' } } } });
  await stacks.create('data', { file: source, parameters: { Pw: 'tulip-7741' } });
  const file = written({
    Parameters: { Url: { Type: 'String' } },
    Resources,
    Outputs: { Out: { Value: { Ref: 'Url' } } },
  });
  await (await open()).plan('app', { file, applyStack: ['data'], planName: 'p' });
  expect(allText(folder)).not.toContain('tulip');
  const result = await (await open()).create('app', { file, applyStack: ['data'] });
  expect(JSON.stringify(result)).not.toContain('tulip');
  expect(aws.cloud.at('app').outputs).toEqual({ Out: 'u:tulip-7741@h' });
});

function maskerOf(value, resources = {}, secret = 'tulip') {
  const secrets = new Secrets();
  secrets.add(secret);
  const version = {
    outputs: new Map([['Out', { value }]]),
    resources: new Map(Object.entries(resources).map(([path, body]) => [path, { body }])),
    isEvaluated: true,
  };
  return new Masker([version], secrets);
}

it('searches an output only where its making cannot be seen', () => {
  const shown = (resources, name = 'Out') =>
    maskerOf(identityOf('Hook', 'Hook'), resources).output('', name, 'a-tulip');
  expect(shown({ Hook: { Size: 1 } })).toBe('a-tulip');
  expect(shown({ Hook: { Key: SECRET } })).toBe('a-****');
  expect(shown({ Hook: { Of: identityOf('Key', 'Key') }, Key: { Text: SECRET } })).toBe('a-****');
  expect(shown({ Hook: { Key: SECRET, Name: 'a-tulip' } })).toBe('a-tulip');
  expect(shown({}, 'MadeByAMacro')).toBe('a-****');
});

it('never shows a letter of a secret, whatever text and unknown values surround it', () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 4 });
  const part = fc.oneof(
    text(':@a').map((known) => [known, known]),
    text(':@a').map((actual) => [identityOf('Host', 'Host'), actual]),
    text(':@aS').map((actual) => [SECRET, `${actual}S`]),
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 7 }), (parts) => {
      const [making, actual] = [0, 1].map((side) => parts.map((each) => each[side]).join(''));
      expect(maskerOf(making).output('', 'Out', actual)).not.toContain('S');
    }),
    { seed: 1, numRuns: 2000 },
  );
});
