import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatPins, PINS_FILE, readPins, resolveNames } from '../../../../scripts/catalog/pins.js';
import { foldKey } from '../../../../src/dsl/dialect/shape.js';
import { createCatalog } from '../../../../src/providers/aws/model/catalog/index.js';
import { alternativesOf, structsIn } from '../../../../src/providers/aws/model/catalog/kinds.js';
import { spellingsOf } from '../../../../src/providers/aws/model/catalog/spellings.js';

const catalog = createCatalog([]);
const specs = [...catalog.types().map((type) => catalog.spec(type)), catalog.globals()];
const spec = (type: string) => catalog.spec(`AWS::${type}`);

describe('short names', () => {
  test.each([
    ['sqs_queue', 'AWS::SQS::Queue'],
    ['aws_sqs_queue', 'AWS::SQS::Queue'],
    ['SQS-Queue', 'AWS::SQS::Queue'],
    ['ec2Vpc', 'AWS::EC2::VPC'],
    ['vpc', 'AWS::EC2::VPC'],
    ['dynamodb_table', 'AWS::DynamoDB::Table'],
    ['instance', 'AWS::EC2::Instance'],
    ['bucket', 'AWS::S3::Bucket'],
    ['queue', 'AWS::SQS::Queue'],
    ['topic', 'AWS::SNS::Topic'],
    ['function', 'AWS::Lambda::Function'],
  ])('%s is %s', (name, type) => expect(catalog.candidates(name)).toEqual([type]));

  test('an ambiguous name gives every candidate', () => {
    expect(catalog.candidates('db_instance')).toEqual([
      'AWS::DocDB::DBInstance',
      'AWS::Neptune::DBInstance',
      'AWS::RDS::DBInstance',
    ]);
  });

  test.each(['', 'qs_queue', 'sqs', '__proto__', 'constructor', 'serverless_globals', '":[', 'é\n'])(
    '%j is nothing',
    (name) => expect(catalog.candidates(name)).toEqual([]),
  );

  test('the name that is shown for a type resolves to it', () => {
    expect(catalog.types().filter((type) => catalog.candidates(catalog.shortName(type)).join() !== type)).toEqual([]);
    const shown = ['AWS::IoT::Thing', 'AWS::WAFv2::WebACL', 'Alexa::ASK::Skill'].map(catalog.shortName);
    expect(shown).toEqual(['iot_thing', 'wafv2_web_acl', 'alexa_ask_skill']);
  });

  test('every name that resolves is pinned (if not: npm run generate -- --pin)', () => {
    expect(formatPins(resolveNames(catalog.types(), readPins()))).toBe(
      readFileSync(PINS_FILE, 'utf8').replaceAll('\r', ''),
    );
  });

  test('a later catalog with clashing types leaves every name as it is', () => {
    const clashes = catalog
      .types()
      .flatMap((type) => [type.replace(/::\w+::/, '::Later::'), type.replace(/^\w+/, 'Later')]);
    const later = [...catalog.types(), ...new Set(clashes)];
    expect(resolveNames(later, {}).get('vpc')).toEqual(['AWS::EC2::VPC', 'AWS::Later::VPC', 'Later::EC2::VPC']);

    const pinned = resolveNames(later, readPins());
    const today = [...resolveNames(catalog.types(), readPins())].filter(([, types]) => types.length === 1);
    expect(today.length).toBeGreaterThan(5000);
    expect(today.filter(([name, [type]]) => pinned.get(name).join() !== type)).toEqual([]);
    expect(pinned.get('latervpc')).toEqual(['AWS::Later::VPC']);
  });
});

describe('specs', () => {
  test.each(['AWS::SQS::Nothing', 'Custom::Thing', 'aws::sqs::queue', '../names', 'AWS::Serverless::Globals', ''])(
    '%j has none',
    (type) => expect(catalog.spec(type)).toBeUndefined(),
  );

  test('every structure that is named is there, and no two keys of one differ only in case', () => {
    const faults = specs.flatMap(({ type, properties, structs, attributes }) => {
      const all = [properties, ...Object.values(structs)];
      const kinds = [...all.flatMap(Object.values).map(({ kind }) => kind), ...Object.values(attributes)];
      const missing = kinds.flatMap(structsIn).filter((name) => !Object.hasOwn(structs, name));
      const clashing = all.map(Object.keys).filter((keys) => new Set(keys.map(foldKey)).size < keys.length);
      return [...missing, ...clashing].map((fault) => `${type} ${fault}`);
    });
    expect(faults).toEqual([]);
  });

  test('every spelling that the types accept is one that the compiler matches', () => {
    const keys = new Set(
      specs.flatMap((one) => [one.properties, one.attributes, ...Object.values(one.structs)].flatMap(Object.keys)),
    );
    expect([...keys].filter((key) => spellingsOf(key).some((one) => foldKey(one) !== foldKey(key)))).toEqual([]);
  });

  test.each([
    ['IAM::Role', 'AssumeRolePolicyDocument', 'policy'],
    ['KMS::Key', 'KeyPolicy', 'policy'],
    ['ECR::Repository', 'RepositoryPolicyText', 'policy'],
    ['OpenSearchService::Domain', 'AccessPolicies', 'policy'],
    ['Events::EventBusPolicy', 'Statement', 'policy'],
    ['Serverless::Function', 'Policies', 'policy'],
    ['SQS::Queue', 'RedrivePolicy', 'json'],
    ['SQS::Queue', 'RedriveAllowPolicy', 'json'],
    ['SNS::Subscription', 'FilterPolicy', 'json'],
    ['SNS::Topic', 'DataProtectionPolicy', 'json'],
    ['NetworkManager::CoreNetwork', 'PolicyDocument', 'json'],
  ])('%s %s holds %s', (type, property, kind) =>
    expect(alternativesOf(spec(type).properties[property].kind)).toContain(kind),
  );

  test.each([
    ['SQS::Queue', 'Tags', 'list'],
    ['SSM::Parameter', 'Tags', 'map'],
    ['AutoScaling::AutoScalingGroup', 'Tags', 'asg'],
    ['Route53::HostedZone', 'HostedZoneTags', 'list'],
    ['Serverless::Function', 'Tags', 'map'],
    ['OpsWorks::Stack', 'Tags', 'list'],
  ])('%s takes %s as a %s', (type, property, form) => expect(spec(type).tags).toEqual({ property, form }));

  test('replacement is known at the top and within structures', () => {
    expect(spec('SQS::Queue').properties.QueueName.replaces).toBe('yes');
    expect(spec('SQS::Queue').properties.DelaySeconds.replaces).toBeUndefined();
    expect(spec('EC2::Instance').properties.InstanceType.replaces).toBe('maybe');
    expect(spec('EFS::AccessPoint').structs.CreationInfo.OwnerUid.replaces).toBe('yes');
  });

  test('a name may be both a property and an attribute', () => {
    expect(spec('SQS::Queue')).toMatchObject({ properties: { QueueName: {} }, attributes: { QueueName: 'string' } });
  });

  test('SAM has its newer types and properties, with the attributes of what they become', () => {
    expect(spec('Serverless::Connector').properties.Permissions).toEqual({ kind: { list: 'string' }, required: true });
    const { properties, structs, attributes } = spec('Serverless::Function');
    expect(structs[structsIn(properties.LoggingConfig.kind)[0]]).toHaveProperty('LogFormat');
    expect(attributes.Arn).toBe('string');
    expect(spec('Serverless::Application').properties).toHaveProperty('NotificationARNs');
  });

  test('Globals has what resources may share, and nothing required', () => {
    const { properties, structs } = catalog.globals();
    const section = (name: string) => structs[structsIn(properties[name].kind)[0]];
    expect(section('Function')).toHaveProperty('Runtime');
    expect(section('Function')).not.toHaveProperty('Events');
    expect(Object.values(section('Api')).filter((held) => held.required)).toEqual([]);
    expect(properties).not.toHaveProperty('Connector');
  });
});
