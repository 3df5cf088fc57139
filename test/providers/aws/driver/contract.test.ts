// SFN_TEST_AWS_ENDPOINT=http://localhost:5000 also runs the contract on that emulator.
import { S3 } from '@aws-sdk/client-s3';
import { createCatalog } from '../../../../src/providers/aws/model/catalog/index.js';
import { outline } from '../../../../src/providers/aws/model/outline.js';
import { driverContract, type Wiring } from '../../driver-contract.js';
import { assetContract } from './asset-contract.js';
import { lookupContract } from './lookup-contract.js';
import { startAws } from './server/index.js';
import { bundleOf, driverAt, failure, nest, queue } from './support.js';

const Label = { Type: 'String', Default: 'one' };
const Outputs = { Echo: { Value: { Ref: 'Label' } } };
const labelled = (QueueName: string) => queue({ QueueName, Tags: [{ Key: 'label', Value: { Ref: 'Label' } }] });

const flat = (name: string, Resources = {}, Parameters = {}) =>
  bundleOf({ Parameters: { Label, ...Parameters }, Resources: { First: labelled(name), ...Resources }, Outputs });

function nested(name: string, more = {}) {
  const passed = { Label: { Ref: 'Label' } };
  const grandchild = { Parameters: { Label }, Resources: { Deep: labelled(name), ...more }, Outputs };
  const child = { Parameters: { Label }, Resources: { Grandchild: nest(grandchild, passed) } };
  return bundleOf({ Parameters: { Label }, Resources: { Child: nest(child, passed) } });
}

const secretHolder = (name: string) => ({
  Type: 'AWS::SSM::Parameter',
  Properties: { Name: `/${name}/token`, Type: 'String', Value: { Ref: 'Token' } },
});

const base = {
  provider: 'aws',
  outline: (bundle) => outline(bundle, createCatalog([])),
  request: { nestingBucket: 'templates' },
  names: {
    ...{ label: 'Label', token: 'Token', echo: 'Echo', first: 'First', second: 'Second' },
    ...{ child: 'Child', grandchild: 'Grandchild', deep: 'Deep', broken: 'Broken' },
  },
  samples: {
    simple: (name) => flat(name),
    grown: (name) => flat(name, { Second: queue({ QueueName: `${name}-second` }) }),
    secret: (name) => flat(name, { Held: secretHolder(name) }, { Token: { Type: 'String', NoEcho: true } }),
    replaced: (name) => flat(`${name}-renamed`),
    nested: (name) => nested(name),
  },
} satisfies Partial<Wiring>;

const onServer = (options) => async () => {
  const { endpoint } = await startAws(options);
  return () => driverAt(endpoint);
};

driverContract('AWS', {
  ...base,
  location: onServer({}),
  samples: {
    ...base.samples,
    failing: (name) => flat(name, { Broken: failure() }),
    failingNested: (name) => nested(name, { Broken: failure(), Later: queue() }),
  },
});

// An emulator has no rollbacks to provoke, and need not report events of resources.
const emulated = { ...base, can: { watchNested: false } };

driverContract('AWS, on a server that behaves like moto', { ...emulated, location: onServer({ moto: true }) });

lookupContract('AWS', async () => (await startAws()).endpoint);
lookupContract('AWS, on a server that behaves like moto', async () => (await startAws({ moto: true })).endpoint);

assetContract('AWS', () => startAws());
assetContract('AWS, on a server that behaves like moto', () => startAws({ moto: true }));

const endpoint = process.env.SFN_TEST_AWS_ENDPOINT;
if (endpoint) {
  assetContract(`AWS, emulated at ${endpoint}`, async () => ({ endpoint }));
  lookupContract(`AWS, emulated at ${endpoint}`, async () => endpoint);
  driverContract(`AWS, emulated at ${endpoint}`, {
    ...emulated,
    async location() {
      const open = () => driverAt(endpoint, {}, { pollMilliseconds: 100 });
      await open();
      await new S3({ endpoint, region: 'us-east-1', forcePathStyle: true }).createBucket({ Bucket: 'templates' });
      return open;
    },
  });
}
