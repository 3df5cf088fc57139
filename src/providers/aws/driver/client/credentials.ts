import type { CloudFormationClientConfig } from '@aws-sdk/client-cloudformation';
import { fromIni, fromNodeProviderChain, fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import type { DriverOptions } from '../../../contract/driver.js';
import { REPLY_CHECK } from './replies.js';
import type { Settings } from './settings.js';

/** The location's own keys, its profile, or else the standard chain; then its role, if it names one. */
export function credentialsFor(
  settings: Settings,
  options: DriverOptions,
  requestHandler: CloudFormationClientConfig['requestHandler'],
): CloudFormationClientConfig['credentials'] {
  const { accessKeyId, secretAccessKey, sessionToken, profile, region, endpoint, roleArn } = settings;
  const { askSecret } = options;
  const mfaCodeProvider =
    askSecret && (async (serial: string): Promise<string> => (await askSecret(`MFA code for ${serial}`)).trim());
  const clientConfig = {
    requestHandler,
    ...(region && { region }),
    ...(endpoint && { endpoint }),
    ...(profile && { profile }),
  };
  const clientPlugins = [REPLY_CHECK];
  // The chain would go on from a mistyped profile to the machine's own role, which may be in another account.
  const lookUp = profile ? fromIni : fromNodeProviderChain;
  const base =
    accessKeyId && secretAccessKey
      ? { accessKeyId, secretAccessKey, sessionToken }
      : lookUp({ profile, mfaCodeProvider, clientConfig, clientPlugins, logger: loggerFor(options) });
  if (!roleArn) return base;
  return fromTemporaryCredentials({
    masterCredentials: base,
    mfaCodeProvider,
    clientConfig,
    clientPlugins,
    params: {
      RoleArn: roleArn,
      RoleSessionName: settings.roleSessionName ?? `sfn-${Date.now()}`,
      ExternalId: settings.externalId,
      SerialNumber: settings.mfaSerial,
    },
  });
}

/** Without a logger, the chain prints a paragraph when both a profile and keys in the environment are set. */
function loggerFor({ notify }: DriverOptions): NonNullable<CloudFormationClientConfig['logger']> {
  const ignore = (): void => {};
  const warn = (message: unknown): void => {
    const both = String(message).includes('Multiple credential sources');
    notify(both ? 'AWS_PROFILE is used, and AWS_ACCESS_KEY_ID is ignored' : String(message));
  };
  return { debug: ignore, info: ignore, error: ignore, warn };
}
