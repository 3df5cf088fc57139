import type { AssetStore, BucketOptions } from '../../../contract/assets.js';
import { keyBelow } from '../../model/assets/addresses.js';
import type { Session } from '../client/session.js';
import { openBucket } from './choose-bucket.js';
import { uploadFile } from './upload-file.js';

export async function openAssetStore(session: Session, options: BucketOptions): Promise<AssetStore> {
  const bucket = await openBucket(session, options, 'has files to upload');
  const region = await session.region();
  if (bucket.region !== region) {
    session.notifyOnce(
      `the bucket '${bucket.name}' is in ${bucket.region}, and Lambda in ${region} reads code only from its own region`,
    );
  }
  const keyOf = (name: string): string => keyBelow(options.nestingPrefix, name);
  return {
    addressOf: (name) => bucket.addressOf(keyOf(name)),
    has: (name) => bucket.has(keyOf(name)),
    upload: (name, file, onProgress, signal) => uploadFile(bucket, { key: keyOf(name), file, onProgress, signal }),
  };
}
