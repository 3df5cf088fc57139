// Prepares an account for the contract tests and cleans it afterwards, with the SDK alone: the driver may be what is broken.
import { setTimeout as sleep } from 'node:timers/promises';
import { CloudFormation, paginateListStacks } from '@aws-sdk/client-cloudformation';
import { paginateListObjectsV2, S3 } from '@aws-sdk/client-s3';
import { STS } from '@aws-sdk/client-sts';
import { fromIni } from '@aws-sdk/credential-providers';

export const PREFIX_PATTERN = /^sfn-test-[0-9a-f]{12}$/;
const MINUTES_TO_CLEAN = 20;

/** The bucket is named `prefix`, and the name of every stack starts with it. */
export async function openAccount(profile: string, wantedRegion: string | undefined, prefix: string) {
  // Only this profile: the SDK's usual chain would go on to other credentials if it were mistyped.
  const options = {
    profile,
    credentials: fromIni({ profile }),
    maxAttempts: 8,
    ...(wantedRegion && { region: wantedRegion }),
  };
  await options.credentials();
  const sts = new STS(options);
  let server = '';
  sts.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      server = result.response.headers.server ?? '';
      return result;
    },
    { step: 'deserialize' },
  );
  const { Account: id } = await sts.getCallerIdentity({});
  const region = await sts.config.region();
  const cloudFormation = new CloudFormation({ ...options, credentials: sts.config.credentials });
  const s3 = new S3({ ...options, credentials: sts.config.credentials, forcePathStyle: true });
  const bucket = { Bucket: prefix, ExpectedBucketOwner: id };

  async function stacksLeft() {
    const all = [];
    for await (const page of paginateListStacks({ client: cloudFormation }, {})) all.push(...page.StackSummaries);
    return all.filter((each) => each.StackName.startsWith(`${prefix}-`) && each.StackStatus !== 'DELETE_COMPLETE');
  }

  async function deleteStacks() {
    const deadline = Date.now() + MINUTES_TO_CLEAN * 60_000;
    for (let left = await stacksLeft(), round = 0; left.length > 0; left = await stacksLeft(), round++) {
      if (Date.now() > deadline)
        throw new Error(`these stacks are left: ${left.map((each) => each.StackName).join(', ')}`);
      if (round > 0) await sleep(5000);
      // A running operation must end first. A nested stack goes with its root.
      const isRunning = ({ StackStatus }) =>
        StackStatus.endsWith('_IN_PROGRESS') && StackStatus !== 'REVIEW_IN_PROGRESS';
      const roots = left.filter(({ RootId }) => !left.some(({ StackId }) => StackId === RootId));
      for (const { StackId } of roots.filter((each) => !isRunning(each)))
        await cloudFormation.deleteStack({ StackName: StackId });
    }
  }

  async function deleteBucket() {
    try {
      for await (const { Contents = [] } of paginateListObjectsV2({ client: s3 }, bucket)) {
        for (const { Key } of Contents) await s3.deleteObject({ ...bucket, Key });
      }
      await s3.deleteBucket(bucket);
    } catch (error) {
      if (error.name !== 'NoSuchBucket') throw error;
    }
  }

  return {
    id,
    region,
    /** Whether the profile leads to moto. */
    isEmulated: server.startsWith('Werkzeug'),
    createBucket: () =>
      s3.createBucket({
        Bucket: prefix,
        ...(region !== 'us-east-1' && { CreateBucketConfiguration: { LocationConstraint: region } }),
      }),
    /** A rollback that is still running reads its templates from the bucket, so the stacks go first. */
    clean: () => deleteStacks().finally(deleteBucket),
  };
}
