import type { S3 } from '@aws-sdk/client-s3';
import { SparkleError } from '../../../../support/errors.js';
import { RequestFailure } from '../../../../support/replies.js';
import type { AssetAddress } from '../../../contract/assets.js';
import { s3Address } from '../../model/assets/addresses.js';
import { AwsError, hasCode, ifRefused } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { type Encryption, encryptionsToTry } from './encryption.js';

/** A file whose key holds a hash of its content, so that an object under that key never needs to be replaced. */
export interface Upload {
  readonly key: string;
  readonly body: string | Uint8Array;
  readonly contentType: string;
}

interface BucketTarget {
  readonly Bucket: string;
  readonly ExpectedBucketOwner?: string;
}

/** An S3 bucket that files are uploaded to. Every call names the account that must own it. */
export class Bucket {
  private encryptions: Promise<Encryption[]> | undefined;

  private constructor(
    readonly session: Session,
    readonly s3: S3,
    readonly name: string,
    readonly region: string,
    private readonly owner: string | undefined,
  ) {}

  /** Finds the bucket's region and expected owner. A bucket that is missing or foreign fails at the first upload. */
  static async open(session: Session, name: string): Promise<Bucket> {
    if (!/^[\w.-]{3,255}$/.test(name)) {
      throw new SparkleError({
        message: `the nesting bucket '${name}' is not a bucket's name`,
        hint: 'give the name alone, and any folder with --nesting-prefix',
      });
    }
    const sdk = await import('@aws-sdk/client-s3');
    const home = await session.region();
    // BUCKET.localhost does not resolve, so a custom endpoint gets the bucket in the path.
    const endpoint =
      session.settings.endpoint ?? (await (await session.client(sdk.S3)).config.serviceConfiguredEndpoint?.());
    const clientIn = (region: string): Promise<S3> =>
      session.client(sdk.S3, { region, forcePathStyle: Boolean(endpoint) });
    const owner = session.settings.bucketOwner ?? (await expectedOwner(session, name));
    const region =
      session.settings.bucketRegion ?? (await regionOf(session, await clientIn(home), name, owner)) ?? home;
    return new Bucket(session, await clientIn(region), name, region, owner);
  }

  /** CloudFormation reads the file, not this machine, so this is S3's public URL whatever endpoint is in use. */
  addressOf(key: string): AssetAddress {
    const { url } = this.s3.config.endpointProvider({ Region: this.region, UseFIPS: false, UseDualStack: false });
    return s3Address(url.origin, this.name, key);
  }

  /** Uploads the files that the bucket lacks. */
  async uploadMissing(uploads: readonly Upload[]): Promise<void> {
    await Promise.all(
      uploads.map(async (upload) => (await this.has(upload.key, Buffer.byteLength(upload.body))) || this.put(upload)),
    );
  }

  readText(Key: string): Promise<string | undefined> {
    return this.session.call(`read '${Key}' from the bucket '${this.name}'`, async () =>
      (await this.s3.getObject({ ...this.target, Key })).Body?.transformToString(),
    );
  }

  get target(): BucketTarget {
    return { Bucket: this.name, ExpectedBucketOwner: this.owner };
  }

  /** Undefined if S3 refuses to say, as it does for a missing object when the caller lacks `s3:ListBucket`. */
  async has(Key: string, bytes?: number): Promise<boolean | undefined> {
    try {
      const doing = `look for '${Key}' in the bucket '${this.name}'`;
      const { ContentLength } = await this.session.call(doing, () => this.s3.headObject({ ...this.target, Key }));
      return bytes === undefined || ContentLength === bytes;
    } catch (error) {
      return error instanceof AwsError && error.status === 404 ? false : ifRefused(error);
    }
  }

  async put({ key: Key, body: Body, contentType: ContentType }: Upload, abortSignal?: AbortSignal): Promise<void> {
    await this.write(
      (headers) => this.s3.putObject({ ...headers, Key, Body, ContentType }, { abortSignal }),
      abortSignal,
    );
  }

  /** Makes the call that starts an object, with the first encryption headers that the bucket's policy accepts. */
  async write<T>(call: (headers: BucketTarget & Encryption) => Promise<T>, signal?: AbortSignal): Promise<T> {
    this.encryptions ??= encryptionsToTry(this.session, this.s3, this.target);
    let denial: AwsError | undefined;
    for (const encryption of await this.encryptions) {
      const headers = { ...this.target, ...encryption };
      try {
        return await this.session.call(`upload a file to the bucket '${this.name}'`, () => call(headers), signal);
      } catch (error) {
        if (!hasCode(error, /^AccessDenied/)) throw error;
        denial ??= error;
      }
    }
    const hints = [
      'the user or role that runs sfn needs s3:PutObject',
      this.owner && `the bucket must belong to account ${this.owner}; for another account's bucket, set 'bucket_owner'`,
      "if the bucket's policy demands a KMS key, set 'bucket_kms_key_id'",
    ];
    throw new SparkleError({
      message: `could not upload a file to the bucket '${this.name}': ${denial?.reason}`,
      hint: hints.filter(Boolean).join('\n'),
    });
  }
}

/** The credentials' account. Some networks and endpoints have no STS, but a reply that is not STS's does not show that. */
async function expectedOwner(session: Session, bucket: string): Promise<string | undefined> {
  const { identity, failure } = await session.identity();
  if (identity.account) return identity.account;
  if (!failure || failure.isUnusableReply) {
    throw new RequestFailure({
      message: `cannot check who owns the bucket '${bucket}', because the account of the credentials is not known`,
      hint: "set 'bucket_owner' for the location, or let sts:GetCallerIdentity through",
    });
  }
  session.notifyOnce(`the owner of the bucket '${bucket}' is not checked; set 'bucket_owner' to check it`);
  return undefined;
}

/** S3 names a bucket's region even when it redirects or refuses. */
async function regionOf(
  session: Session,
  s3: S3,
  name: string,
  owner: string | undefined,
): Promise<string | undefined> {
  const input = { Bucket: name, ExpectedBucketOwner: owner };
  try {
    return (await session.call(`find the bucket '${name}'`, () => s3.headBucket(input))).BucketRegion;
  } catch (error) {
    if (error instanceof AwsError && error.status !== undefined) return error.bucketRegion;
    throw error;
  }
}
