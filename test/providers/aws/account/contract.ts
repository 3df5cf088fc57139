// The driver contract on a real account, started by run.ts. Its only resources are standard SSM parameters, which are free.
import { createDriver } from '../../../../src/providers/aws/driver/index.js';
import { driverContract } from '../../driver-contract.js';
import { wiringOf } from '../driver/wiring.js';

const { profile, region, prefix, isEmulated } = JSON.parse(process.env.SFN_TEST_ACCOUNT);

const parameter = (name: string, Value: unknown, more = {}) => ({
  Type: 'AWS::SSM::Parameter',
  Properties: { Name: `/${name}`, Type: 'String', Value, ...more },
});

driverContract(`AWS, with the profile ${profile}`, {
  ...wiringOf({
    resource: parameter,
    // Parameter Store refuses the value only when the parameter is created. An emulator has no rollbacks to provoke.
    broken: isEmulated ? undefined : (name) => parameter(`${name}-broken`, 'letters', { AllowedPattern: '^[0-9]+$' }),
  }),
  prefix,
  pollMilliseconds: 2000,
  request: { nestingBucket: prefix },
  can: { watchNested: !isEmulated },
  location: async () => () =>
    createDriver({
      location: 'test',
      settings: { profile, region },
      notify() {},
      pollMilliseconds: isEmulated ? 50 : undefined,
    }),
});
