import { expect, it } from 'vitest';
import { driverFor } from './support.js';

const identityOf = async (settings = {}) => (await driverFor(settings)).identity();

it('says how to sign in, and refuses to send a secret unencrypted', async () => {
  await expect(identityOf()).rejects.toThrow(/no OpenStack credentials[\s\S]*OS_CLOUD/);
  await expect(identityOf({ cloud: 'gone' })).rejects.toThrow("no cloud named 'gone'");
  await expect(identityOf({ pasword: 'x' })).rejects.toThrow("did you mean 'password'");
  const remote = { authUrl: 'http://keystone.invalid', username: 'a', password: 'b', projectId: 'c' };
  await expect(identityOf(remote)).rejects.toThrow('unencrypted');
});
