import { SparkleError } from '../../../../support/errors.js';
import type { BucketOptions } from '../../../contract/assets.js';
import { BOOTSTRAP } from '../../model/assets/bootstrap.js';
import { AwsError } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { findStack } from '../stacks/lookup.js';
import { Bucket } from './bucket.js';

/** The bucket that is named, or else the one that `sfn bootstrap` made. Undefined if there is neither. */
export async function bucketName(session: Session, { nestingBucket }: BucketOptions): Promise<string | undefined> {
  if (nestingBucket) return nestingBucket;
  const stack = await findStack(session, BOOTSTRAP.stackName);
  return stack?.Outputs?.find(({ OutputKey }) => OutputKey === BOOTSTRAP.bucketOutput)?.OutputValue;
}

/** `why` completes the message "the template …", for a location that has no bucket. */
export async function openBucket(session: Session, options: BucketOptions, why: string): Promise<Bucket> {
  const orName = 'name an S3 bucket with --nesting-bucket, or nesting_bucket in the configuration';
  const name = await bucketName(session, options).catch((error: unknown) => {
    if (!(error instanceof AwsError && error.code.startsWith('AccessDenied'))) throw error;
    throw new SparkleError({
      message: `the template ${why}, and the bucket of 'sfn bootstrap' cannot be looked up: ${error.reason}`,
      hint: `allow cloudformation:DescribeStacks on the stack ${BOOTSTRAP.stackName}\nor ${orName}`,
    });
  });
  if (name) return Bucket.open(session, name);
  const { location, locationFlags = `--location ${location}` } = session.options;
  throw new SparkleError({
    message: `the template ${why}, and the location '${location}' has no bucket`,
    hint: `make one with: sfn bootstrap ${locationFlags}\nor ${orName}`,
  });
}
