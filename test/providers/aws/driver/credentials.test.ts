import dns from 'node:dns';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { project } from '../../../helpers/project.js';
import { deploy } from '../../driver-contract.js';
import { startAws } from './server/index.js';
import { driverAt, nest, queue, setUp } from './support.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const nested = { Resources: { Child: nest({ Resources: { Jobs: queue() } }) } };
const ROLE = 'arn:aws:iam::123456789012:role/deploy';
const DEVICE = 'arn:aws:iam::123456789012:mfa/me';
const signers = (aws) => [...new Set(aws.calls.map(({ key, region }) => `${key} ${region}`))];

function profiles() {
  const config = `
[profile base]
region = eu-west-2
aws_access_key_id = base-key
aws_secret_access_key = fake
[profile admin]
region = us-east-1
source_profile = base
role_arn = ${ROLE}
mfa_serial = ${DEVICE}
`;
  vi.stubEnv('AWS_CONFIG_FILE', join(project({ config }), 'config'));
}

it('takes the endpoint and region from the environment, with the bucket in the path', async () => {
  const { aws, request } = await setUp();
  // The SDK puts the bucket in the path by itself for an IP address, so this needs a name.
  vi.spyOn(dns, 'lookup').mockImplementation((host, _, done) =>
    host === 'aws.test' ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(new Error(`no host ${host}`)),
  );
  vi.stubEnv('AWS_ENDPOINT_URL', aws.endpoint.replace('127.0.0.1', 'aws.test'));
  vi.stubEnv('AWS_DEFAULT_REGION', 'us-east-1');
  expect((await deploy(await driverAt(undefined, { region: null }), request(nested))).outcome.ok).toBe(true);
  expect(signers(aws)).toEqual(['fake us-east-1']);
});

it("uses a profile's keys and region, and prints nothing", async () => {
  const aws = await startAws();
  const warn = vi.spyOn(console, 'warn');
  profiles();
  await (await driverAt(aws.endpoint, { region: null, profile: 'base' })).list();
  expect(signers(aws)).toEqual(['base-key eu-west-2']);
  expect(warn).not.toHaveBeenCalled();
});

it("takes keys from the location, also under the names that Ruby's sfn gives them", async () => {
  const aws = await startAws();
  const settings = { region: null, awsRegion: 'us-west-1', awsAccessKeyId: 'own', awsSecretAccessKey: 'fake' };
  await (await driverAt(aws.endpoint, settings)).list();
  expect(signers(aws)).toEqual(['own us-west-1']);
});

it.each([
  ['a profile', { profile: 'admin' }],
  ['the location', { roleArn: ROLE, mfaSerial: DEVICE }],
])('assumes the role that %s names, and asks for one code', async (_, settings) => {
  const { aws, request } = await setUp();
  profiles();
  const askSecret = vi.fn(async () => ' 123456 ');
  await deploy(await driverAt(aws.endpoint, settings, { askSecret }), request(nested));
  expect(askSecret.mock.calls).toEqual([[`MFA code for ${DEVICE}`]]);
  expect(aws.inputs('AssumeRole')).toMatchObject([{ RoleArn: ROLE, SerialNumber: DEVICE, TokenCode: '123456' }]);
  expect(new Set(aws.calls.slice(1).map((call) => call.key))).toEqual(new Set(['assumed']));
  await expect((await driverAt(aws.endpoint, settings)).list()).rejects.toThrow(/multi-factor.*terminal/s);
});

it('passes the service role to CloudFormation', async () => {
  const { aws, request } = await setUp();
  const driver = await driverAt(aws.endpoint, { serviceRoleArn: ROLE });
  await deploy(driver, request(nested));
  await driver.destroy('app');
  expect([...aws.inputs('CreateChangeSet'), ...aws.inputs('DeleteStack')].map((input) => input.RoleARN)).toEqual([
    ROLE,
    ROLE,
  ]);
});

it('says how to supply a region and credentials', async () => {
  const aws = await startAws();
  await expect((await driverAt(aws.endpoint, { region: null })).list()).rejects.toThrow(/AWS_REGION/);
  await expect((await driverAt(aws.endpoint, { profile: 'nobody' })).list()).rejects.toThrow(/nobody/);
  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  await expect((await driverAt(aws.endpoint)).list()).rejects.toThrow(/credentials.*AWS_PROFILE/s);
  expect(aws.calls).toEqual([]);
});

it.each([
  [{ profle: 'prod' }, /location 'test'.*'profle'.*did you mean 'profile'/s],
  [{ accessKeyId: 'key' }, /needs 'secretAccessKey'/],
  [{ mfaSerial: DEVICE }, /needs 'roleArn'/],
  [{ region: ['a'] }, /must be text/],
  [{ endpoint: 'localhost:5000' }, /must be a URL/],
])('refuses the settings %j', async (settings, message) => {
  await expect(driverAt(undefined, settings)).rejects.toThrow(message);
});
