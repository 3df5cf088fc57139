import { expect, it } from 'vitest';
import { template } from '../../../src/index.js';
import { storesAt } from '../../providers/aws/driver/lookup-contract.js';
import { Refusal } from '../../providers/aws/driver/server/index.js';
import { allText, failure, setUp, setUpAws, taking } from '../support.js';

const secret = { noEcho: true };
const ssm = (name) => ({ lookup: 'ssm', name });
const fromSecret = (name, more = {}) => ({ lookup: 'secret', name, ...more });

async function onAws(settings = {}, server = {}, files = {}) {
  const context = await setUpAws(settings, files, server);
  const { aws } = context;
  const sent = (action) =>
    Object.fromEntries(
      aws
        .inputs(action)
        .at(-1)
        .Parameters.map((each) => [each.ParameterKey, each.ParameterValue]),
    );
  const reads = () => aws.calls.map(({ action }) => action).filter((action) => /Get(Parameter|Secret)/.test(action));
  return { ...context, ...storesAt(aws.endpoint), sent, reads };
}

it("reads in batches, once, with the location's credentials", async () => {
  const { aws, putParameter, createSecret, sent, reads } = await onAws();
  const numbers = Array.from({ length: 23 }, (_, index) => index);
  for (const index of numbers) await putParameter(`/p/${index}`, `value-${index}`);
  await createSecret('db', '{"user":"admin-1","password":"moss-4471","id":12345678901234567890}');
  await createSecret('api', 'reed-9035');
  const secrets = {
    User: fromSecret('db', { key: 'user' }),
    Id: fromSecret('db', { key: 'id' }),
    Api: fromSecret('api'),
  };
  const plain = Object.fromEntries([
    ...numbers.map((index) => [`P${index}`, ssm(`/p/${index}`)]),
    ['Again', ssm('/p/3')],
  ]);
  const file = taking(
    Object.fromEntries([
      ...Object.keys(plain).map((name) => [name, {}]),
      ...Object.keys(secrets).map((name) => [name, secret]),
    ]),
  );
  const cloud = { region: 'eu-west-1', endpoint: aws.endpoint, access_key_id: 'OWN', secret_access_key: 'own-key' };
  const unused = { Other: ssm('/not/declared') };
  const { stacks } = await setUp({
    location: 'cloud',
    locations: { cloud },
    parameters: { ...plain, ...secrets, ...unused },
  });
  aws.calls.length = 0;
  await stacks.create('app', { file });
  expect(reads().sort()).toEqual(['BatchGetSecretValue', 'GetParameters', 'GetParameters', 'GetParameters']);
  expect(new Set(aws.calls.map(({ key, region }) => `${key} ${region}`))).toEqual(new Set(['OWN eu-west-1']));
  expect(sent('CreateChangeSet')).toMatchObject({
    ...Object.fromEntries(numbers.map((index) => [`P${index}`, `value-${index}`])),
    ...{ Again: 'value-3', User: 'admin-1', Id: '12345678901234567890', Api: 'reed-9035' },
  });
});

it('reads one by one where batches are not allowed, and retries when throttled', async () => {
  const { aws, stacks, createSecret, rotate, sent } = await onAws();
  await createSecret('a', 'first-1');
  await createSecret('b', 'second-2');
  await rotate('b', 'second-3');
  aws.inject('BatchGetSecretValue', new Refusal('AccessDeniedException', 'not authorized'));
  aws.inject('GetSecretValue', 'throttle');
  const parameters = { A: fromSecret('a'), B: fromSecret('b'), C: fromSecret('b', { versionStage: 'AWSPREVIOUS' }) };
  await stacks.create('app', { file: taking({ a: secret, b: secret, c: secret }), parameters });
  expect(sent('CreateChangeSet')).toEqual({ A: 'first-1', B: 'second-3', C: 'second-2' });
});

it.for([
  [fromSecret('text', { key: 'password' }), 'the secret is not a JSON object'],
  [fromSecret('json', { key: 'pasword' }), "did you mean 'password'?"],
  [fromSecret('text', { kye: 'password' }), "did you mean 'key'?"],
  [{ lookup: 'ssm' }, 'no name'],
  [ssm(['a']), "a 'name' that is not text"],
  [{ lookup: 'smm', name: 'a' }, "did you mean 'ssm'?"],
])('refuses %j without showing the secret', async ([value, expected]) => {
  const { stacks, createSecret } = await onAws();
  await createSecret('text', 'moss-4471');
  await createSecret('json', '{"password":"moss-4471"}');
  const message = await failure(stacks.plan('app', { file: taking({ a: secret }), parameters: { A: value } }));
  expect(message).toContain(expected);
  expect(message).not.toContain('moss');
});

it('realizes a change set without looking anything up again', async () => {
  const { stacks, open, putParameter, createSecret, reads } = await onAws({
    parameters: { Image: ssm('/image'), Password: fromSecret('db') },
  });
  await putParameter('/image', 'web:1');
  await createSecret('db', 'moss-4471');
  await stacks.plan('app', { file: taking({ image: {}, password: secret }), planName: 'one' });
  await putParameter('/image', 'web:2');
  expect((await (await open()).realize('app')).outputs).toEqual({ ImageOut: 'web:1' });
  expect(reads()).toHaveLength(2);
});

it('reads a secret again where the plan must send it, and refuses one that has changed', async () => {
  const { stacks, open, folder, createSecret, rotate, sent } = await onAws(
    { parameters: { Password: 'weaker' } },
    { moto: true },
  );
  await createSecret('db', 'moss-4471');
  const options = { file: taking({ password: secret }), parameters: { Password: fromSecret('db') }, planName: 'one' };
  await stacks.plan('app', options);
  expect(allText(folder)).not.toContain('moss-4471');
  await (await open()).realize('app');
  expect(sent('CreateStack')).toEqual({ Password: 'moss-4471' });

  await stacks.plan('other', options);
  await rotate('db', 'moss-5582');
  expect(await failure((await open()).realize('other'))).toContain(
    "the secret 'Password' (lookup secret 'db') has changed since this plan was made",
  );
  await (await open()).realize('other', { parameters: { Password: 'typed-1' } });
  expect(sent('CreateStack')).toEqual({ Password: 'typed-1' });
});

it('previews a value that an earlier stack is going to write as not yet known', async () => {
  const writer = (Value) =>
    JSON.stringify({ Resources: { P: { Type: 'AWS::SSM::Parameter', Properties: { Type: 'String', Value } } } });
  const { stacks, putParameter } = await onAws(
    { stacks: { first: {}, second: { depends_on: ['first'], parameters: { Image: ssm('/image') } } } },
    {},
    {
      'sparkleformation/first.json': writer('web:1'),
      'sparkleformation/second.yaml':
        'Parameters: { Image: { Type: String } }\nResources: { Q: { Type: AWS::SQS::Queue } }',
    },
  );
  const preview = async () => (await stacks.deploy([], { planOnly: true })).stacks[1].plan.parameters;
  const pending = [{ name: 'Image', source: "lookup ssm '/image'", pending: true }];
  expect(await preview()).toEqual(pending);
  await putParameter('/image', 'web:0');
  expect(await preview()).toEqual(pending);
  expect((await stacks.deploy()).ok).toBe(true);
  expect(await preview()).toEqual([]);
});

it.for(['aws', 'azure', 'google'])(
  'gives %s stand-ins in the local location, which no constraint refuses',
  async (provider) => {
    const declared = {
      image: { allowedPattern: 'ami-\\w+', maxLength: 12 },
      size: { type: 'number', minValue: 1, maxValue: 3 },
      stage: { allowedValues: ['dev', 'prod'] },
      enabled: { type: 'boolean' },
      zones: { type: 'list', minLength: 2 },
      password: { noEcho: true, maxLength: 8 },
    };
    const file = template('app', { provider }, (t) => {
      t.dynamic({ aws: 'sqs_queue', azure: 'network_virtual_networks', google: 'v1_bucket' }[provider], 'main');
      for (const [name, declaration] of Object.entries(declared)) t.parameters[name] = declaration;
      t.outputs.image.value = t.ref('image');
    });
    const parameters = {
      ...Object.fromEntries(Object.keys(declared).map((name) => [name, ssm(`/${name}`)])),
      password: fromSecret('db'),
    };
    const { stacks } = await setUp({ validate: provider !== 'aws' });
    const { plan, outputs } = await stacks.create('app', { file, parameters });
    expect(plan.parameters[0].source).toBe("a stand-in for the lookup ssm '/image'");
    expect(Object.values(outputs)).toEqual([expect.stringMatching(/^stand-in-for-ssm-[0-9a-f]{12}$/)]);
    expect((await stacks.update('app', { file, parameters })).outcome).toBe('unchanged');
    expect((await stacks.update('app', { parameters: { password: fromSecret('db') } })).outcome).toBe('unchanged');
    expect(await failure(stacks.plan('app', { parameters: { image: fromSecret('db') } }))).toContain('is not secret');
  },
);
