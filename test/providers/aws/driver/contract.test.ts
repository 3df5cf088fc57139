// SFN_TEST_AWS_ENDPOINT=http://localhost:5000 also runs the contract on that emulator.
import { S3 } from '@aws-sdk/client-s3';
import { driverContract } from '../../driver-contract.js';
import { assetContract } from './asset-contract.js';
import { lookupContract } from './lookup-contract.js';
import { startAws } from './server/index.js';
import { driverAt, failure, queue } from './support.js';
import { wiringOf } from './wiring.js';

const resource = (QueueName: string, Value: unknown) => queue({ QueueName, Tags: [{ Key: 'label', Value }] });

const onServer = (options) => async () => {
  const { endpoint } = await startAws(options);
  return () => driverAt(endpoint);
};

driverContract('AWS', { ...wiringOf({ resource, broken: () => failure() }), location: onServer({}) });

// An emulator has no rollbacks to provoke, and need not report events of resources.
const emulated = { ...wiringOf({ resource }), can: { watchNested: false } };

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
