import { beforeAll, describe, expect, it } from 'vitest';
import { withoutValidator } from '../../../helpers/without-validator.js';
import { findingsIn } from './support.js';

// These rules do not need AWS's validator, which would take most of the time.
beforeAll(withoutValidator);

const READ_ONLY = 'arn:aws:iam::aws:policy/AmazonS3ReadOnlyAccess';

/** The rules that object to a function that reads a queue. */
async function rulesBroken({ policy = READ_ONLY, runtime = 'python3.13', handler = 'index.main', rest = '' }) {
  const text = `Resources:
  Jobs: { Type: AWS::SQS::Queue }
  Role: { Type: AWS::IAM::Role, Properties: { ManagedPolicyArns: [${policy}] } }
  Reader: { Type: AWS::Lambda::EventSourceMapping, Properties: { EventSourceArn: !GetAtt Jobs.Arn, FunctionName: !Ref Worker } }
  Worker:
    Type: AWS::Lambda::Function
    Properties: { Role: !GetAtt Role.Arn, Runtime: ${runtime}, Handler: ${handler}, Code: { ZipFile: 'def main(): 1' } }
${rest}`;
  return (await findingsIn({ 'main.yaml': text }, 'main.yaml')).map(({ rule }) => rule);
}

describe("a parameter's default", () => {
  const withDefault = (value) => `Parameters: { Given: { Type: String, Default: '${value}' } }`;

  it('is not taken for a policy, since another may be given', async () => {
    expect(await rulesBroken({})).toEqual(['missing-permission']);
    expect(await rulesBroken({ policy: '!Ref Given', rest: withDefault(READ_ONLY) })).toEqual([]);
  });

  it('is taken for a runtime', async () => {
    const found = await rulesBroken({ runtime: '!Ref Given', handler: 'index.mian', rest: withDefault('python3.13') });
    expect(found).toContain('function-code');
  });
});

it('lets another stack give a policy to a role that is exported through functions', async () => {
  const output = (more) => `Outputs: { Name: { Value: !Select [1, !Split ['/', !GetAtt Role.Arn]]${more} } }`;
  expect(await rulesBroken({ rest: output(', Export: { Name: role }') })).toEqual([]);
  expect(await rulesBroken({ rest: output('') })).toEqual(['missing-permission']);
});
