import type { GetBucketEncryptionCommandInput, PutObjectCommandInput, S3 } from '@aws-sdk/client-s3';
import { hasCode, ifRefused } from '../client/errors.js';
import type { Session } from '../client/session.js';

/** The encryption headers of an upload. */
export type Encryption = Pick<PutObjectCommandInput, 'ServerSideEncryption' | 'SSEKMSKeyId'>;

const BUCKET_DEFAULT: Encryption = {};
const S3_MANAGED: Encryption = { ServerSideEncryption: 'AES256' };
const KMS: Encryption = { ServerSideEncryption: 'aws:kms' };
/** For a bucket whose default is not known. */
const DEFAULT_FIRST = [BUCKET_DEFAULT, S3_MANAGED, KMS];

/**
 * The headers to upload with, best first. A bucket policy may deny an upload that lacks them, and does not say which
 * it wants. A header overrides the bucket's default, so one that is weaker than a known default is never sent.
 */
export async function encryptionsToTry(
  session: Session,
  s3: S3,
  bucket: GetBucketEncryptionCommandInput,
): Promise<Encryption[]> {
  const { bucketKmsKeyId } = session.settings;
  if (bucketKmsKeyId) return [{ ...KMS, SSEKMSKeyId: bucketKmsKeyId }];
  try {
    const reply = await session.callOptional("read the bucket's encryption", () => s3.getBucketEncryption(bucket));
    const standard = reply.ServerSideEncryptionConfiguration?.Rules?.[0]?.ApplyServerSideEncryptionByDefault;
    if (!standard) return DEFAULT_FIRST;
    if (standard.SSEAlgorithm?.startsWith('aws:kms')) {
      return [{ ServerSideEncryption: standard.SSEAlgorithm, SSEKMSKeyId: standard.KMSMasterKeyID }, BUCKET_DEFAULT];
    }
  } catch (error) {
    if (!hasCode(error, /^ServerSideEncryptionConfigurationNotFound/)) {
      ifRefused(error);
      return DEFAULT_FIRST;
    }
  }
  return [S3_MANAGED, BUCKET_DEFAULT, KMS];
}
