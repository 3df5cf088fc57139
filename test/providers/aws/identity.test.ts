import { expect, it } from 'vitest';
import { createCatalog } from '../../../src/providers/aws/model/catalog/index.js';
import { identityOf } from '../../../src/providers/aws/model/identity/index.js';
import { newSeed } from '../../../src/values/seeds.js';

const catalog = createCatalog([]);
const STORED_SEED = 'ab'.repeat(32);
const identity = (type, properties = {}, seed = newSeed(STORED_SEED)) =>
  identityOf(catalog, { stackName: 'app', id: 'R', type: `AWS::${type}`, properties, seed, note() {} });
const read = (made, key) => (key === 'Ref' ? made.ref : made.attribute(key));

it.each([
  ['DocDB::DBCluster', { DBClusterIdentifier: 'orders' }, 'Ref', /^orders$/],
  ['DocDB::DBCluster', {}, 'Ref', /^app-r-\w{12}$/],
  ['WAFv2::WebACL', { Name: 'edge', Scope: 'CLOUDFRONT' }, 'Arn', /^arn:aws:wafv2:.*:global\/webacl\/edge\/[\w-]{36}$/],
  ['WAFv2::IPSet', { Name: 'ips', Scope: 'REGIONAL' }, 'Ref', /^ips\|[\w-]{36}\|REGIONAL$/],
  ['MSK::Configuration', { Name: 'a' }, 'Arn', /^arn:aws:kafka:/],
  ['VpcLattice::Listener', {}, 'Arn', /^arn:aws:vpc-lattice:/],
  ['Signer::SigningProfile', { ProfileName: 'code' }, 'Arn', /\/code$/],
  ['IoT::FleetMetric', { MetricName: 'up' }, 'MetricArn', /:fleetmetric\/up$/],
  ['IAM::Role', { RoleName: 'r', Path: '/a/' }, 'Arn', /^arn:aws:iam::\d{12}:role\/a\/r$/],
  ['RDS::DBInstance', {}, 'MasterUserSecret.SecretArn', /^arn:aws:secretsmanager:.*:secret:/],
  ['Redshift::Cluster', {}, 'MasterPasswordSecretArn', /^arn:aws:secretsmanager:/],
  ['CloudFormation::Macro', { Name: 'Shout' }, 'Ref', /^Shout$/],
  ['Events::Rule', { Name: 'r', EventBusName: 'arn:aws:events:us-east-1:1:event-bus/b' }, 'Arn', /:rule\/b\/r$/],
  ['Events::Rule', { Name: 'r', EventBusName: 'default' }, 'Ref', /^r$/],
  ['EC2::VPCGatewayAttachment', { VpcId: 'vpc-1', InternetGatewayId: 'igw-1' }, 'Ref', /^IGW\|vpc-1$/],
])('follows the catalog for %s with %j', (type, properties, key, expected) => {
  expect(read(identity(type, properties), key)).toMatch(expected);
});

it("gives every type an ARN in the form of the catalog's template", () => {
  const specs = catalog.types().map((type) => catalog.spec(type));
  const checked = specs.filter(({ type, arn, attributes }) => arn && attributes.Arn && !type.includes('Serverless::'));
  const wrong = checked.filter(({ type, arn }) => {
    const form = new RegExp(`^${arn.replace(/\$\{\w+\}/g, '.+')}`);
    return !form.test(identity(type.slice('AWS::'.length)).attribute('Arn'));
  });
  expect(checked.length).toBeGreaterThan(400);
  // CloudFormation gives the ARN of the replica in the stack's region, which is a table's.
  expect(wrong.map(({ type }) => type)).toEqual(['AWS::DynamoDB::GlobalTable']);
});

it('keeps the IDs that version 0.1.0 gave to a stored resource', () => {
  expect(identity('DocDB::DBCluster', { DBClusterIdentifier: 'orders' }, STORED_SEED).ref).toBe('f88nmmpzng');
  expect(identity('WAFv2::WebACL', { Name: 'edge' }, STORED_SEED).attribute('Arn')).toBe(
    'arn:aws:waf:us-east-1:123456789012:webacl/edge/2967b78e7fd132da',
  );
});

it('keeps the IDs that the second rules gave', () => {
  const rule = identity('Events::Rule', { Name: 'r', EventBusName: 'b' }, `${STORED_SEED}02`);
  expect(rule.attribute('Arn')).toBe('arn:aws:events:us-east-1:123456789012:rule/r');
});
