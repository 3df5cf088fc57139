import type { AssetSupport } from '../../../contract/assets.js';
import { detachChildren } from '../files.js';
import { keyBelow, s3Address } from './addresses.js';
import { BOOTSTRAP } from './bootstrap.js';
import { checkAssets } from './check.js';
import { rewrite } from './rewrite.js';

/** Bucket names that start with `amzn-s3-demo-` are reserved, so nobody can own this one and serve code from it. */
const STAND_IN_BUCKET = 'amzn-s3-demo-sfn-assets';

export const assetSupport: AssetSupport = {
  rewrite,
  check: checkAssets,
  standIn: ({ nestingBucket = STAND_IN_BUCKET, nestingPrefix } = {}) => ({
    addressOf: (name) => s3Address('https://s3.amazonaws.com', nestingBucket, keyBelow(nestingPrefix, name)),
  }),
  linkChildren: (document, urlOf) => detachChildren(document, (child, path) => urlOf(JSON.stringify(child), path)),
  bootstrap: BOOTSTRAP,
};
