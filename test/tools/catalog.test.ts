import { expect, test } from 'vitest';
import { compile } from '../../src/compiler/compile.js';
import { catalog } from '../../src/tools/api.js';
import { source } from '../helpers/project.js';
import { on, within } from './support.js';

const worker = (options: string) => source(`export default dynamic('queue_worker', ${options}, () => {});`);

test("a word finds types of every provider, and each rainbow's layers", async () => {
  const options = within({
    '/a/sparkleformation/dynamics/worker.ts': worker('{}'),
    '/b/sparkleformation/dynamics/worker.ts': worker("{ description: 'Works' }"),
    'dynamics/worker.ts': worker("{ layering: 'merge', description: 'Adds tags' }"),
    'components/other.ts': source('export default component(() => {});'),
  });
  const { blocks, types, details } = await catalog('queue', { ...options, sparklePack: ['./a', './b'] });
  expect(blocks).toMatchObject([
    {
      kind: 'dynamic',
      name: 'queue_worker',
      description: 'Works; Adds tags',
      layers: [
        { pack: 'a', runs: false, line: 2 },
        { pack: 'b', runs: true, layering: 'replace' },
        { pack: 'root', runs: true, layering: 'merge' },
      ],
    },
  ]);
  expect(types[0]).toEqual({ provider: 'aws', type: 'AWS::SQS::Queue', dynamic: 'sqs_queue' });
  expect(types.some(({ provider }) => provider === 'azure')).toBe(true);
  expect(details).toBeUndefined();
});

test.for(['AWS::EC2::Subnet', 'aws::ec2::subnet', 'ec2_subnet', 'ec2Subnet'])('%s names one type', async (name) => {
  const { details } = await catalog(name, within({}));
  expect(details?.properties).toContainEqual({ name: 'VpcId', kind: 'string', required: true, replaces: 'yes' });
  expect(details?.attributes).toContain('SubnetId');
});

test.for([
  'AWS::Lambda::Function',
  'AWS::IAM::Role',
  'AWS::RDS::DBSubnetGroup',
  'Microsoft.KeyVault/vaults',
  'compute.v1.instance',
])('the snippet for %s compiles to that type', async (type) => {
  const { provider = '', snippet = '' } = (await catalog(type, within({}))).details ?? {};
  const { document, warnings } = await compile('main', within({ 'main.ts': on(provider, snippet) }));
  expect(JSON.stringify(document)).toContain(`"${type}"`);
  expect(warnings).toEqual([]);
});

test('a snippet gives a bare statement where the type takes no whole policy', async () => {
  const { details } = await catalog('AWS::RAM::Permission', within({}));
  expect(details?.snippet).toMatch(/policyTemplate: \{\s+effect: 'Allow'/);
});

test("a pack's schema adds its type", async () => {
  const schema = { typeName: 'Acme::Pager::Rota', properties: { DNSName: { type: 'string' } }, required: ['DNSName'] };
  const { details } = await catalog('acme rota', within({ 'schemas/rota.json': JSON.stringify(schema) }));
  expect(details?.snippet).toBe("t.dynamic('acme_pager_rota', 'example', {\n  dnsName: '',\n});");
});
