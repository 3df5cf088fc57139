import type { AssetAddress } from '../../../contract/assets.js';

/** The key of a file below the nesting prefix, whatever slashes that was given with. */
export function keyBelow(prefix: string | undefined, ...names: string[]): string {
  return [...(prefix ?? '').split('/').filter(Boolean), ...names].join('/');
}

/** `origin` is S3's address in the bucket's region. */
export function s3Address(origin: string, bucket: string, key: string): AssetAddress {
  const url = `${origin}/${bucket}/${key.split('/').map(encodeURIComponent).join('/')}`;
  return { bucket, key, uri: `s3://${bucket}/${key}`, url };
}
