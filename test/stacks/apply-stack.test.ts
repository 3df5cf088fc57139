import { describe, expect, it } from 'vitest';
import { template } from '../../src/index.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { failure, giving, setUp, setUpAws, taking } from './support.js';

describe('applied stacks', () => {
  it('fill parameters whatever the case, also one that an update adds, and those of children', async () => {
    const { stacks } = await setUp();
    await stacks.create('net', { file: giving({ VpcId: 'vpc-1', SubnetID: 'subnet-1', Zone: 'z' }) });
    await stacks.create('app', { file: taking({ VPCId: {} }), applyStack: ['net'] });
    await stacks.update('app', { file: taking({ VPCId: {}, SubnetId: {} }), applyStack: ['local__net'] });
    expect((await stacks.describe('app')).parameters).toEqual({ VPCId: 'vpc-1', SubnetId: 'subnet-1' });
    await stacks.create('tree', { file: giving({}, { Kid: taking({ Zone: { default: 'a' } }) }), applyStack: ['net'] });
    expect((await stacks.describe('tree')).parameters).toEqual({ Kid__Zone: 'z' });
  });

  it('take the least nested output, and refuse a tie unless a mapping settles it', async () => {
    const { stacks } = await setUp();
    const children = {
      Left: giving({ Id: 'left', Top: 'left' }, {}, 'left'),
      Right: giving({ Id: 'right' }, {}, 'right'),
    };
    await stacks.create('net', { file: giving({ Top: 'root' }, children) });
    const options = { file: taking({ Id: {}, Top: {} }), applyStack: ['net'] };
    expect(await failure(stacks.create('app', options))).toContain(
      'could be filled by net__Left__Id or net__Right__Id',
    );
    await stacks.create('app', { ...options, applyMapping: { net__Right__Id: 'Id' } });
    expect((await stacks.describe('app')).parameters).toEqual({ Id: 'right', Top: 'root' });
  });

  it('let a mapping beat a name, and the last stack beat the others with a warning', async () => {
    const { stacks, told } = await setUp();
    await stacks.create('one', { file: giving({ A: 'one-a', B: 'one-b', Other: 'other' }) });
    await stacks.create('two', { file: giving({ A: 'two-a', B: 'two-b' }) });
    const file = taking({ A: {}, B: {}, C: {} });
    await stacks.create('app', { file, applyStack: ['one', 'two'], applyMapping: { other: ['B', 'C'] } });
    expect((await stacks.describe('app')).parameters).toEqual({ A: 'two-a', B: 'other', C: 'other' });
    expect(told.warnings).toEqual([expect.stringContaining("different values for 'A'")]);
  });

  it.each([
    [{ applyStack: ['nowhere'] }, /cannot apply the stack 'nowhere'/],
    [{ applyStack: ['mars__net'] }, /no location named 'mars'/],
    [{ applyStack: ['net'], applyMapping: { VpcIdd: 'A' } }, /no applied stack has the output 'VpcIdd'\n.*'VpcId'/],
    [{ applyStack: ['net'], applyMapping: { other__VpcId: 'A' } }, /no applied stack has the output/],
    [{ applyStack: ['net'], applyMapping: { VpcId: 'Aa' } }, /no parameter named 'Aa'/],
    [{ applyMapping: { VpcId: 'A' } }, /--apply-stack/],
  ])('refuse %j', async (options, message) => {
    const { stacks } = await setUp();
    await stacks.create('net', { file: giving({ VpcId: 'vpc-1' }) });
    expect(await failure(stacks.create('app', { file: taking({ A: { default: '' } }), ...options }))).toMatch(message);
  });

  it('of one name in two regions give each consumer its own value', async () => {
    const [east, west] = [await startAws(), await startAws()];
    const locations = {
      east: { region: 'us-east-1', endpoint: east.endpoint },
      west: { provider: 'aws', region: 'us-west-2', endpoint: west.endpoint },
    };
    const { stacks } = await setUp({ locations });
    for (const location of ['east', 'west']) await stacks.create('net', { location, file: giving({ Id: location }) });
    const options = { file: taking({ Near: {}, Far: {} }), location: 'east', applyStack: ['net', 'west__net'] };
    await stacks.create('app', { ...options, applyMapping: { net__Id: 'Near', west__net__Id: 'Far' } });
    expect(east.cloud.lookUp('app').values).toEqual({ Near: 'east', Far: 'west' });
    expect(new Set(west.calls.map(({ region }) => region))).toEqual(new Set(['us-west-2']));
  });

  it('feed an Azure stack from an AWS one, in the types that it takes', async () => {
    const { stacks } = await setUpAws();
    await stacks.create('net', { file: giving({ Count: '3', Zones: 'a,b' }) });
    const file = template('portal', { provider: 'azure' }, (t) => {
      t.parameters({ count: { type: 'int' }, zones: { type: 'array' } });
    });
    await stacks.create('portal', { file, location: 'local', applyStack: ['cloud__net'] });
    const described = await stacks.describe('portal', { location: 'local' });
    expect(described).toMatchObject({ provider: 'azure', parameters: { count: 3, zones: ['a', 'b'] } });
  });

  it('never send a masked output to a cloud', async () => {
    const { stacks } = await setUpAws();
    const file = template('vault', (t) => {
      t.parameters.token = { noEcho: true };
      t.resource('Jobs', 'AWS::SQS::Queue');
      t.outputs.token.value = t.ref('token');
    });
    await stacks.create('vault', { file, location: 'local', parameters: { token: 'tulip-7741' } });
    const options = { file: taking({ Token: { noEcho: true } }), applyStack: ['local__vault'] };
    expect(await failure(stacks.create('app', options))).toContain('is secret, and cannot be read');
  });

  it('are refused while they change', async () => {
    const { stacks, aws } = await setUpAws();
    aws.cloud.stepsPerPoll = 0;
    await stacks.create('net', { file: giving({ A: 'a' }), poll: false });
    aws.cloud.tick(1);
    const options = { file: taking({ A: { default: '' } }), applyStack: ['net'] };
    expect(await failure(stacks.create('app', options))).toContain('it is CREATE_IN_PROGRESS');
  });
});
