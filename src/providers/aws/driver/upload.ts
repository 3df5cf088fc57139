import type { S3 } from '@aws-sdk/client-s3';
import { SparkleError } from '../../../support/errors.js';
import type { Json, JsonMap } from '../../../support/values.js';
import type { DeployRequest } from '../../contract/driver.js';
import { detachChildren } from '../model/files.js';
import { digest, templatesIn } from '../model/templates.js';
import { AwsError } from './errors.js';
import type { Session } from './session.js';

export const INLINE_LIMIT = 51_200;
const UPLOAD_LIMIT = 1024 * 1024;

/** A root template that is ready to send. `url` is set if it is too large to send inline. */
export interface Staged {
  readonly body: string;
  readonly url?: string;
}

interface Bucket {
  readonly url: string;
  put(key: string, body: string): Promise<unknown>;
}

/** Whether this is the URL of a file that `stage` uploaded. */
export function isUploaded(url: Json | undefined): boolean {
  return typeof url === 'string' && /-[0-9a-f]{32}\.sfn\.json$/.test(url);
}

/**
 * Uploads the children, and the root if it must. A key holds a hash of its content, so a file never changes,
 * a rollback still finds the old one, and a parent differs exactly when something below it does.
 */
export async function stage(session: Session, request: DeployRequest, document: JsonMap): Promise<Staged> {
  const whole = JSON.stringify(document);
  const nested = templatesIn(document).size > 1;
  if (!nested && Buffer.byteLength(whole) <= INLINE_LIMIT) return { body: whole };
  if (!request.nestingBucket) {
    const size = `is ${Buffer.byteLength(whole)} bytes, and CloudFormation takes ${INLINE_LIMIT} inline`;
    throw new SparkleError({
      message: `the template ${nested ? 'has nested stacks, which CloudFormation reads only from S3' : size}`,
      hint: 'name an S3 bucket with --nesting-bucket, or nesting_bucket in the configuration',
    });
  }
  const bucket = await openBucket(session, request.nestingBucket);
  const folder = [...(request.nestingPrefix ?? '').split('/').filter(Boolean), request.name];
  const uploads = new Map<string, string>();
  const add = (body: string, path: readonly string[]): string => {
    if (Buffer.byteLength(body) > UPLOAD_LIMIT) {
      throw new SparkleError({
        message: `the template of '${[request.name, ...path].join('/')}' is ${Buffer.byteLength(body)} bytes`,
        hint: 'CloudFormation takes 1 MB: move some of its resources into a nested stack',
      });
    }
    const key = [...folder, `${path.join('-') || 'root'}-${digest(body)}.sfn.json`];
    uploads.set(key.join('/'), body);
    return `${bucket.url}/${key.map(encodeURIComponent).join('/')}`;
  };
  const body = JSON.stringify(detachChildren(document, (child, path) => add(JSON.stringify(child), path)));
  const url = Buffer.byteLength(body) > INLINE_LIMIT ? add(body, []) : undefined;
  await Promise.all([...uploads].map(([key, content]) => bucket.put(key, content)));
  return { body, url };
}

async function openBucket(session: Session, Bucket: string): Promise<Bucket> {
  if (!/^[\w.-]{3,255}$/.test(Bucket)) {
    throw new SparkleError({
      message: `the nesting bucket '${Bucket}' is not a bucket's name`,
      hint: 'give the name alone, and any folder with --nesting-prefix',
    });
  }
  const sdk = await import('@aws-sdk/client-s3');
  const { credentials } = session.api.config;
  const home = await session.call('find the region', () => session.api.config.region());
  const options = { ...session.common, credentials, region: home };
  // Nothing resolves BUCKET.localhost, so another endpoint takes the bucket in the path.
  const forcePathStyle = Boolean(options.endpoint ?? (await new sdk.S3(options).config.serviceConfiguredEndpoint?.()));
  const clientIn = (region: string): S3 => new sdk.S3({ ...options, region, forcePathStyle });
  const region = session.settings.bucketRegion ?? (await regionOf(session, clientIn(home), Bucket)) ?? home;
  const s3 = clientIn(region);
  // CloudFormation reads the file, not this machine, so the URL is S3's public one whatever endpoint is in use.
  const { url } = s3.config.endpointProvider({ Region: region, UseFIPS: false, UseDualStack: false });
  return {
    url: `${url.origin}/${Bucket}`,
    put: (Key, Body) =>
      session.call(`upload a template to the nesting bucket '${Bucket}'`, () =>
        s3.putObject({ Bucket, Key, Body, ContentType: 'application/json' }),
      ),
  };
}

/** S3 names a bucket's region even when it redirects or refuses. Any real fault shows in the upload. */
async function regionOf(session: Session, s3: S3, Bucket: string): Promise<string | undefined> {
  try {
    return (await session.call(`find the nesting bucket '${Bucket}'`, () => s3.headBucket({ Bucket }))).BucketRegion;
  } catch (error) {
    if (error instanceof AwsError && error.status !== undefined) return error.bucketRegion;
    throw error;
  }
}
