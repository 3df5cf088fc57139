import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { template } from '../../src/index.js';
import { checkValue } from '../../src/stacks/parameters/value.js';
import { allText, failure, giving, setUp, setUpAws, taking } from './support.js';

const withDefaults = (...names) => taking(Object.fromEntries(names.map((name) => [name, { default: 'default' }])));
const setEnv = (name, value) => {
  vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
};

describe('precedence', () => {
  it('is flag, file, configuration, applied stack, current value, default', async () => {
    const values = (names, value) => Object.fromEntries([...names].map((name) => [name, value]));
    const { stacks, folder } = await setUp(
      { parameters: { ...values('abc', 'configuration'), forOthers: 1 } },
      { 'one.yaml': 'A: first\nB: first', 'two.json': '[{"ParameterKey":"B","ParameterValue":"file"}]' },
    );
    await stacks.create('base', { file: giving(values('ABCD', 'applied')) });
    await stacks.create('app', { file: withDefaults(...'ABCDE'), parameters: values('ABCDE', 'current') });
    await stacks.update('app', {
      file: withDefaults(...'ABCDEF'),
      parameterPairs: ['a=flag'],
      parametersFile: [join(folder, 'one.yaml'), join(folder, 'two.json')],
      applyStack: ['base'],
    });
    const { parameters } = await stacks.describe('app');
    expect(Object.values(parameters)).toEqual(['flag', 'file', 'configuration', 'applied', 'current', 'default']);
  });

  it('splits pairs at a comma only before a declared name', async () => {
    const { stacks } = await setUp();
    await stacks.create('app', { file: withDefaults('A', 'B'), parameterPairs: ['A:x,y:z,b=http://h:1'] });
    expect((await stacks.describe('app')).parameters).toEqual({ A: 'x,y:z', B: 'http://h:1' });
  });
});

describe('files', () => {
  const create = async (text, file = withDefaults('A')) => {
    const { stacks, folder } = await setUp({}, { 'values.yaml': text });
    await stacks.create('app', { file, parametersFile: [join(folder, 'values.yaml')] });
    return (await stacks.describe('app')).parameters;
  };

  it.each([
    ['A: 012345678901', '012345678901'],
    ['A: 5.70', '5.70'],
    ['A: [x, y]', 'x,y'],
    ['- A=x:y', 'x:y'],
    ['{"$schema": "s", "parameters": {"a": {"value": "x"}}}', 'x'],
    ['{"Parameters": {"A": "x"}}', 'x'],
    ['- { ParameterKey: A, UsePreviousValue: true }', 'default'],
    ['', 'default'],
    ['A: ""', ''],
  ])('reads %j', async (text, value) => expect(await create(text)).toEqual({ A: value }));

  it.each([
    ['A: 1\nAa: 2', /no parameter named 'Aa'\n.*values.yaml:2\n.*did you mean 'A'/],
    ['A: 1\n__proto__: 2', /'__proto__' cannot be a key here\n.*values.yaml:2/],
    ['just text', /a parameters file is a map/],
    ['- 7', /not a name with a value/],
    ['A: { env: SFN_TEST_UNSET }', /SFN_TEST_UNSET, which is not set\n.*values.yaml:1/],
  ])('refuses %j', async (text, message) => expect(await failure(create(text))).toMatch(message));

  it('takes a value from the environment', async () => {
    setEnv('SFN_TEST_VALUE', 'outside');
    expect(await create('A: { env: SFN_TEST_VALUE }')).toEqual({ A: 'outside' });
  });

  it('merges objects across files, and replaces lists', async () => {
    const files = { a: 'o: { x: 1, list: [1, 2] }', b: 'o: { y: 2, list: [3] }' };
    const { stacks, folder } = await setUp({}, files);
    const file = template('objects', { provider: 'azure' }, (t) => {
      t.parameters.o = { type: 'object' };
    });
    await stacks.create('app', { file, parametersFile: [join(folder, 'a'), join(folder, 'b')] });
    expect((await stacks.describe('app')).parameters).toEqual({ o: { x: 1, y: 2, list: [3] } });
  });
});

describe('constraints', () => {
  const check = (info, input) => {
    const checked = checkValue({ name: 'P', rootName: 'P', info: { type: 'T', secret: false, ...info } }, input);
    return 'value' in checked ? checked.value : checked.problem.message.replace("the parameter 'P' ", '');
  };

  it.each([
    [{ kind: 'number' }, '12', 12],
    [{ kind: 'number' }, '12345678901234567890', '12345678901234567890'],
    [{ kind: 'number' }, '', "must be a number, not ''"],
    [{ kind: 'number', type: 'int' }, '1.5', "must be a whole number, not '1.5'"],
    [{ kind: 'number', minValue: 1 }, 0, 'must be at least 1, not 0'],
    [{ kind: 'boolean' }, 'False', false],
    [{ kind: 'boolean' }, 'no', "must be true or false, not 'no'"],
    [{ kind: 'list' }, 'a, b', ['a', 'b']],
    [{ kind: 'list' }, '[1, "a,b"]', [1, 'a,b']],
    [{ kind: 'list', allowedValues: ['a'] }, 'a,b', "must be one of a, not 'a,b'"],
    [{ kind: 'list', numericItems: true }, '1,x', "must hold only numbers, not '1,x'"],
    [{ kind: 'object' }, '{"a":1}', { a: 1 }],
    [{ kind: 'object' }, '{a', "must be a JSON object, not '{a'"],
    [{ kind: 'string', allowedPattern: 'a|b' }, 'ab', "must match a|b, not 'ab'"],
    [{ kind: 'string', allowedPattern: '\\p{Alpha}+' }, 'ab', 'ab'],
    [{ kind: 'string', minLength: 9, secret: true }, 'hunter2', 'must have at least 9 characters'],
  ])('%j takes %j as %j', (info, input, expected) => expect(check(info, input)).toEqual(expected));

  it('names all that is missing or wrong in one error, before any call', async () => {
    const { stacks, aws } = await setUpAws();
    const file = taking({ First: {}, Second: {}, Size: { type: 'Number', maxValue: 9 } });
    const message = await failure(stacks.create('app', { file, parameters: { size: 10 } }));
    expect(message).toMatch(/'Size' must be at most 9, not 10.*2 parameters need a value: First, Second/s);
    expect(aws.calls).toEqual([]);
  });

  it('refuses a kept value that the new template does not allow', async () => {
    const { stacks } = await setUp();
    await stacks.create('app', { file: taking({ Size: { default: 'tiny' } }) });
    const file = taking({ Size: { default: 'big', allowedValues: ['big'] } });
    expect(await failure(stacks.update('app', { file }))).toMatch(/not 'tiny'\n.*the value that the stack has/);
  });
});

describe('updates', () => {
  it('says when a default changed but the stack keeps its value', async () => {
    const { stacks } = await setUp();
    const sized = (size) => ({ file: taking({ Size: { default: size } }) });
    await stacks.create('app', { ...sized('small') });
    expect((await stacks.plan('app', sized('large'))).notes).toEqual([
      expect.stringContaining("the default of Size is now 'large', but the stack keeps 'small'"),
    ]);
    await stacks.update('app', sized('large'));
    expect((await stacks.plan('app', sized('large'))).notes).toEqual([]);
  });

  it('asks for what has no value, and not for what the stack has', async () => {
    const { open } = await setUp();
    const asked = [];
    const askParameter = async ({ check, ...question }) => {
      asked.push({ ...question, wrong: check('?') });
      return question.default === undefined ? 'answer' : undefined;
    };
    const stacks = await open({ askParameter });
    const first = { Size: { default: 's', allowedValues: ['s', 'l'], description: 'How big' } };
    await stacks.create('app', { file: taking(first) });
    await stacks.update('app', { file: taking({ ...first, Key: { noEcho: true } }) });
    expect(asked).toMatchObject([
      {
        name: 'Size',
        description: 'How big',
        default: 's',
        choices: ['s', 'l'],
        wrong: expect.stringMatching(/one of/),
      },
      { name: 'Key', secret: true, wrong: undefined },
    ]);
  });
});

describe('secrets', () => {
  const file = taking({ Token: { noEcho: true }, Size: { default: '1' } });
  const sent = (aws) => aws.inputs('CreateChangeSet').at(-1).Parameters;

  it('keeps one with UsePreviousValue, and never sends the mask', async () => {
    const { stacks, aws, told } = await setUpAws();
    await stacks.create('app', { file, parameters: { Token: 'tulip-7741' } });
    await stacks.update('app', { parameters: { Size: 2, Token: '****' } });
    expect(sent(aws)).toContainEqual({ ParameterKey: 'Token', UsePreviousValue: 'true' });
    expect(told.warnings).toEqual([expect.stringContaining('the mask')]);
    expect(aws.cloud.lookUp('app').values.Token).toBe('tulip-7741');
  });

  it('submits an update in which only a secret is new', async () => {
    const { stacks, aws } = await setUpAws();
    await stacks.create('app', { file, parameters: { Token: 'tulip-7741' } });
    const { outcome, plan } = await stacks.update('app', { parameters: { Token: 'daisy-1100' } });
    expect([outcome, aws.cloud.lookUp('app').values.Token]).toEqual(['updated', 'daisy-1100']);
    expect(plan.parameters).toEqual([{ name: 'Token', before: '****', after: '****', source: '--parameters' }]);
  });

  it('does not keep one that the new template would show', async () => {
    const { stacks } = await setUp();
    await stacks.create('app', { file, parameters: { Token: 'tulip-7741' } });
    const message = await failure(stacks.update('app', { file: taking({ Token: { default: 'x' } }) }));
    expect(message).toMatch(/Token \(it was secret/);
  });

  it('masks one that a cloud puts in an output or a reason', async () => {
    const { stacks, told } = await setUpAws();
    const leaking = (fails) =>
      template('leaking', (t) => {
        t.parameters.token = { noEcho: true };
        t.resource('Thing', fails ? 'Custom::Fail' : 'Custom::Thing', { Reason: t.ref('token') });
        t.outputs.leak.value = t.ref('token');
      });
    const parameters = { Token: 'tulip-7741' };
    expect((await stacks.create('one', { file: leaking(false), parameters })).outputs).toEqual({ Leak: '****' });
    const message = await failure(stacks.create('two', { file: leaking(true), parameters }));
    expect(message).toContain('two/Thing failed: ****');
    expect(JSON.stringify(told)).not.toContain('tulip');
  });
});

describe("children's values", () => {
  const leaf = taking({ Size: { default: 'small' }, Password: { noEcho: true }, Zone: { default: 'a' } }, 'leaf');
  const file = giving({}, { Middle: giving({}, { Leaf: leaf }, 'middle') });
  const parameters = { middle__leaf__size: 'large', Middle__Leaf__Password: 'tulip-7741' };

  it('are kept across updates, with or without a template, and a secret is in no template', async () => {
    const { stacks, folder } = await setUp();
    expect(await failure(stacks.create('app', { file }))).toContain('needs a value: Middle__Leaf__Password');
    await stacks.create('app', { file, parameters });
    expect((await stacks.update('app', { file })).outcome).toBe('unchanged');
    await stacks.update('app', { parameterPairs: ['Middle__Leaf__Size:huge'] });
    expect(await stacks.describe('app')).toMatchObject({
      parameters: { Middle__Leaf__Size: 'huge', Middle__Leaf__Password: '****' },
      nestedOutputs: { 'Middle/Leaf': { SizeOut: 'huge', ZoneOut: 'a' } },
    });
    expect((await stacks.export('app')).template.Parameters.MiddleXXLeafXXPassword.NoEcho).toBe(true);
    expect(allText(folder)).not.toContain('tulip');
  });

  it('get a note when the parent stops handing one a value', async () => {
    const { stacks } = await setUp();
    const parent = (options) => ({
      file: template('parent', (t) => void t.nest(taking({ Size: { default: 'small' } }, 'kid'), options)),
    });
    await stacks.create('app', parent({ parameters: { size: 'large' } }));
    expect((await stacks.plan('app', parent({}))).notes).toEqual([
      expect.stringMatching(/^Kid__Size was 'large' and now takes its default/),
    ]);
    expect((await stacks.plan('app', { ...parent({}), parameters: { Kid__Size: 'large' } })).notes).toEqual([]);
  });

  it('need the template where the deployed one does not pass them down', async () => {
    const { stacks } = await setUp();
    await stacks.create('app', { file, parameters });
    expect(await failure(stacks.update('app', { parameters: { Middle__Leaf__Zone: 'b' } }))).toContain('--file');
    expect(await failure(stacks.update('app', { file, parameters: { Zone: 'b' } }))).toContain("'Middle__Leaf__Zone'?");
  });
});

describe('CompileState', () => {
  const counted = (name, child?) =>
    template(
      name,
      { compileParameters: { shards: { type: 'number', default: 1 }, zones: { multiple: true, default: 'a' } } },
      (t) => {
        for (let index = 0; index < t.state('shards'); index++) t.dynamic('sqs_queue', `shard_${index}`);
        if (child) t.nest(child);
      },
    );
  const file = counted('outer', counted('inner'));

  it.each([setUp, setUpAws])('has the same bytes after three updates, children included', async (start) => {
    const { stacks } = await start();
    await stacks.create('app', { file, compileParameterPairs: ['shards:2', 'zones:b,c', 'Inner__shards:3'] });
    for (let round = 0; round < 3; round++) expect((await stacks.update('app', { file })).outcome).toBe('unchanged');
    expect(await stacks.describe('app')).toMatchObject({
      outputs: { CompileState: '{"shards":2,"zones":["b","c"]}' },
      nestedOutputs: { Inner: { CompileState: '{"shards":3,"zones":["a"]}' } },
    });
    expect(await failure(stacks.update('app', { compileParameters: { shards: 1 } }))).toContain('--file');
  });
});

it.each(['{ Env: TOKEN }', '{ env: TOKEN, default: x }', '{ env: }'])(
  'does not send %s on as a value',
  async (value) => {
    const { stacks } = await setUp({ parameters_file: 'values.yaml' }, { 'values.yaml': `Token: ${value}` });
    const refusal = await failure(stacks.create('app', { file: taking({ Token: { noEcho: true } }) }));
    expect(refusal).toMatch(/does not name one environment variable.*values\.yaml:1/s);
  },
);

it('warns of a name that is written with no value', async () => {
  const { stacks, told } = await setUp({ parameters_file: 'values.yaml' }, { 'values.yaml': "A:\nB: ''" });
  const { outputs } = await stacks.create('app', { file: withDefaults('A', 'B') });
  expect([outputs, told.warnings]).toEqual([
    { AOut: 'default', BOut: '' },
    ["'A' is written with no value, which is ignored"],
  ]);
});
