import type { Agent } from 'node:http';
import { CloudFormation, type CloudFormationClientConfig } from '@aws-sdk/client-cloudformation';
import type { DriverOptions } from '../../../contract/driver.js';
import { credentialsFor } from './credentials.js';
import type { SdkError } from './errors.js';
import { REPLY_CHECK } from './replies.js';
import { readSettings, type Settings } from './settings.js';

const NO_NODE_NOTICE = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

type SharedOption = 'profile' | 'maxAttempts' | 'requestHandler' | 'credentials';

/** What every client of a location is made with. The SDK's retries are off: ours cover a whole call, and can be aborted. */
export type ClientOptions = Pick<CloudFormationClientConfig, SharedOption> & { endpoint?: string; region?: string };

/** A location's settings, and the CloudFormation client that is made from them. */
export interface Connection {
  readonly settings: Settings;
  readonly api: CloudFormation;
  readonly clientOptions: ClientOptions;
  /** The `Server` header, once CloudFormation has replied. */
  server?: string;
}

export function connect(options: DriverOptions, httpsAgent?: Agent): Connection {
  const settings = readSettings(options);
  const { profile, endpoint } = settings;
  const fallbackRegion = profile || process.env.AWS_REGION ? undefined : process.env.AWS_DEFAULT_REGION;
  const region = settings.region ?? (fallbackRegion || undefined);
  const requestHandler = { connectionTimeout: 10_000, socketTimeout: 60_000, httpsAgent };
  const common = { profile, endpoint, maxAttempts: 1, requestHandler };
  const credentials = credentialsFor({ ...settings, region }, options, requestHandler);
  const api = withoutNodeNotice(() => new CloudFormation({ ...common, region, credentials }));
  // The client caches its credentials. Sharing them means that an MFA code is asked for only once.
  const connection: Connection = { settings, api, clientOptions: { ...common, credentials: api.config.credentials } };
  REPLY_CHECK.applyToStack(api.middlewareStack);
  api.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      connection.server = (result as { response: SdkError['$response'] }).response?.headers?.server ?? '';
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
  return connection;
}

/** The SDK decides once, as its first client is made, whether to print its notice about Node's version. */
function withoutNodeNotice<T>(make: () => T): T {
  if (process.env[NO_NODE_NOTICE] !== undefined) return make();
  process.env[NO_NODE_NOTICE] = 'true';
  try {
    return make();
  } finally {
    delete process.env[NO_NODE_NOTICE];
  }
}
