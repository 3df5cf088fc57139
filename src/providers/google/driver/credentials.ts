import type { AuthClient, JWTInput } from 'google-auth-library';
import { readText } from '../../../files/text.js';
import { messageOf, SparkleError } from '../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { asMap } from '../../../support/values.js';
import { loadOptional } from '../../shared/optional-packages.js';
import type { Settings } from './settings.js';

export interface Identity {
  readonly client: AuthClient;
  readonly project: string;
}

const SCOPES = ['https://www.googleapis.com/auth/cloud-platform'];

/** The token's or the key file's identity, or else the application default. Each call starts afresh, with a new token. */
export async function signIn(location: string, { keyFile, accessToken, project }: Settings): Promise<Identity> {
  const { GoogleAuth, OAuth2Client } = await loadOptional(
    'Google',
    { 'google-auth-library': '^10.3.0' },
    () => import('google-auth-library'),
  );
  const credentials = keyFile === undefined ? undefined : readKey(keyFile);
  const authClient = accessToken ? new OAuth2Client({ credentials: { access_token: accessToken } }) : undefined;
  const auth = new GoogleAuth({ scopes: SCOPES, projectId: project, credentials, authClient });
  const client = await auth.getClient().catch((error) => refuseCredentials(location, error));
  try {
    return { client, project: await auth.getProjectId() };
  } catch {
    throw new SparkleError({
      message: `location '${location}' names no Google project`,
      hint: "set the location's project, or GOOGLE_CLOUD_PROJECT",
    });
  }
}

export function refuseCredentials(location: string, error: unknown): never {
  // Node's message for bad JSON quotes the text, which here is a key.
  const reason =
    /JSON/.test(messageOf(error)) && /Unexpected|Expected/.test(messageOf(error))
      ? 'they are not valid JSON'
      : messageOf(error);
  throw new SparkleError({
    message: `location '${location}' has no usable Google credentials: ${reason}`,
    hint: "run gcloud auth application-default login, or set the location's keyFile",
  });
}

/** The library would take a file that is not JSON for a bare private key, and fail later and less clearly. */
function readKey(file: string): JWTInput {
  const key = asMap(parseJsonOrUndefined(readText(file)));
  if (typeof key.type === 'string') return key as JWTInput;
  throw new SparkleError({
    message: 'keyFile must be a JSON file of Google credentials',
    place: { file },
    hint: "use a service account's JSON key, or a workload identity configuration",
  });
}
