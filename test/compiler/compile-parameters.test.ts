import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { documentOf, errorOf } from '../helpers/compile.js';

const echo = (compileParameters, name = 'main') =>
  template(name, { compileParameters }, (t) => {
    for (const key of Object.keys(compileParameters)) t.metadata[key] = t.state(key);
  });

it.each([
  [{ type: 'number' }, '-2.5', -2.5],
  [{ type: 'boolean', default: true }, 'false', false],
  [{ type: 'boolean', default: true }, false, false],
  [{ default: 'x' }, '', ''],
  [{}, 'arn:aws:iam::0123:role/a=b,c:d', 'arn:aws:iam::0123:role/a=b,c:d'],
  [{ type: 'number', multiple: true }, '1, 2', [1, 2]],
  [{ multiple: true }, '', []],
  [{ type: 'complex' }, '{"a":[1]}', { a: [1] }],
])('reads %j from %j', async (declaration, given, value) => {
  const options =
    typeof given === 'string' ? { compileParameterPairs: [`it=${given}`] } : { compileParameters: { it: given } };
  expect((await documentOf(echo({ it: declaration }), options)).Metadata.it).toEqual(value);
});

it.each([
  [{ type: 'number' }, '', 'be a number'],
  [{ type: 'number' }, '0x10', 'be a number'],
  [{ type: 'boolean' }, 'maybe', 'be a boolean'],
  [{ allowedValues: ['a', 'b'], multiple: true }, 'a,c', "one of a, b, not 'c'"],
  [{ allowedPattern: 'a|b' }, 'ab', 'match a|b'],
  [{ minLength: 2 }, 'a', 'at least 2 characters'],
  [{ maxLength: 1 }, 'ab', 'at most 1 characters'],
  [{ type: 'number', minValue: 1 }, '0', 'at least 1, not 0'],
])('holds %j against %j', async (declaration, given, message) => {
  expect(await errorOf(echo({ it: declaration }), { compileParameters: { it: given } })).toContain(message);
});

it('takes a flag, then a file, then the recorded state, then the default', async () => {
  const declared = Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [name, { default: 'default' }]));
  const { Metadata } = await documentOf(echo(declared), {
    compileParameterPairs: ['a:flag'],
    sharedCompileParameters: { a: 'file', b: 'file', forAnotherTemplate: 1 },
    recordedState: { '': { a: 'state', b: 'state', c: 'state', removed: 1 } },
  });
  expect(Metadata).toEqual({ a: 'flag', b: 'file', c: 'state', d: 'default' });
});

it('records sorted keys, and no complex value', async () => {
  const { Outputs } = await documentOf(echo({ b: { default: '"' }, c: { type: 'complex', default: {} }, a: {} }), {
    compileParameterPairs: ['a:1,b:2'],
  });
  expect(Outputs.CompileState.Value).toBe('{"a":"1","b":"2"}');
});

it('names all that is missing or unknown in one error', async () => {
  const message = await errorOf(echo({ shards: {}, topics: {} }), { compileParameters: { shard: 1 } });
  expect(message).toMatch(/named 'shard'[\s\S]*did you mean 'shards'[\s\S]*'shards' needs[\s\S]*'topics' needs/);
});

it('gives a child its values, and asks only where it may', async () => {
  const child = echo(
    { flag: {}, handed: {}, kept: {}, asked: {}, quiet: { default: 'default', promptWhenNested: false } },
    'child',
  );
  const asked = [];
  const { Resources } = await documentOf(
    (t) => t.nest(child, 'one', { compileParameters: { flag: 'no', handed: 'parent' } }),
    {
      compileParameterPairs: ['ChildOne__flag:flag'],
      recordedState: { ChildOne: { handed: 'no', kept: 'state' } },
      ask: async ({ name }) => asked.push(name) && 'answer',
    },
  );
  expect(asked).toEqual(['ChildOne__asked']);
  expect(Resources.ChildOne.Properties.Stack.Metadata).toEqual({
    flag: 'flag',
    handed: 'parent',
    kept: 'state',
    asked: 'answer',
    quiet: 'default',
  });
});

it('refuses a name that no child declares', async () => {
  const child = echo({ size: { default: 'a' } }, 'child');
  expect(await errorOf((t) => t.nest(child), { compileParameters: { Chld__size: 'b' } })).toContain(
    "did you mean 'Child__size'",
  );
  expect(await errorOf((t) => t.nest(child, { compileParameters: { sise: 'b' } }))).toContain("did you mean 'size'");
});

it('refuses a number that would lose digits, and a declaration that cannot be used', async () => {
  expect(
    await errorOf(echo({ id: { type: 'number' } }), { compileParameterPairs: ['id:12345678901234567891'] }),
  ).toContain('keep all its digits');
  expect(() => echo({ id: { allowedPattern: '[a-' } })).toThrow("allowedPattern of compile-time parameter 'id'");
  expect(() => echo({ id: { allowedValues: 'a' } })).toThrow('must be a list');
});

it('gives each stack its own copy of a complex default', async () => {
  const child = template(
    'child',
    { compileParameters: { all: { type: 'complex', default: { zones: ['a'] } } } },
    (t) => {
      t.metadata.count = t.state('all').zones.push('b');
    },
  );
  const { Resources } = await documentOf((t) => [t.nest(child, 'one'), t.nest(child, 'two')]);
  expect(Resources.ChildTwo.Properties.Stack.Metadata.count).toBe(2);
});

it('records its state in ASCII, which is all that CloudFormation gives back', async () => {
  const { Outputs } = await documentOf(echo({ name: { default: 'Café 😀' } }));
  expect(Outputs.CompileState.Value).toBe('{"name":"Caf\\u00e9 \\ud83d\\ude00"}');
});
