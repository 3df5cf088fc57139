import type { CloudIdentity } from '../providers/contract/driver.js';
import { SparkleError } from '../support/errors.js';
import { fromEnvironment } from './environment-value.js';

/** Fails unless the credentials are known to be for the account that a location names. */
export async function checkAccount(
  location: string,
  setting: unknown,
  identity: () => Promise<CloudIdentity>,
): Promise<void> {
  const expected = fromEnvironment(setting, `'account' of the location '${location}'`);
  // If it were ignored, a blank left by mistake would turn the check off.
  if ((typeof expected !== 'string' && typeof expected !== 'number') || expected === '') {
    throw new SparkleError({
      message: `location '${location}': 'account' cannot be ${JSON.stringify(expected)}`,
      hint: 'give the ID of one account, subscription or project, or remove the line',
    });
  }
  const { account } = await identity();
  if (account !== undefined && isSameAccount(account, String(expected))) return;
  throw new SparkleError({
    message: `the location '${location}' is for the account ${expected}, but ${whoseCredentials(account)}`,
    hint: "nothing was changed; use that account's credentials, or correct the location's 'account'",
  });
}

export function whoseCredentials(account: string | undefined): string {
  return account === undefined
    ? 'the cloud did not say whose the credentials are'
    : `the credentials are for ${account}`;
}

/** Letter case does not count. Nor do the hyphens and leading zeros of an account that is all digits. */
export function isSameAccount(one: string, other: string): boolean {
  const plain = (account: string): string =>
    /^[\d-]+$/.test(account) ? account.replaceAll('-', '').replace(/^0+/, '') : account.toLowerCase();
  return plain(one.trim()) === plain(other.trim());
}
