// Cuts every test, and every process that it starts, off from real credentials and metadata addresses.
import { devNull } from 'node:os';
import { join } from 'node:path';

for (const name of Object.keys(process.env)) {
  if (/^(AWS_|AZURE_|GOOGLE_|GCLOUD_|GCE_|CLOUDSDK_|MSI_|IDENTITY_|OS_)/.test(name)) delete process.env[name];
}

// No test reaches a server that these would vouch for, and reading them slows the start of every process.
delete process.env.NODE_EXTRA_CA_CERTS;

Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: 'fake',
  AWS_SECRET_ACCESS_KEY: 'fake',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
  AZURE_TOKEN_CREDENTIALS: 'EnvironmentCredential',
  SFN_CACHE_DIR: process.env.SFN_TEST_CACHE_DIR ?? '',
  // Without these, Google's library reads gcloud's files, and on Compute Engine still asks the metadata server.
  GOOGLE_APPLICATION_CREDENTIALS: join(devNull, 'none'),
  GOOGLE_CLOUD_PROJECT: 'fake',
  METADATA_SERVER_DETECTION: 'none',
  // With these set, no other clouds.yaml or secure.yaml is looked for.
  OS_CLIENT_CONFIG_FILE: join(devNull, 'none'),
  OS_CLIENT_SECURE_FILE: join(devNull, 'none'),
});
