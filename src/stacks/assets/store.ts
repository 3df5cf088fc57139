import type { AssetDestination, AssetStore, AssetSupport, BucketOptions } from '../../providers/contract/assets.js';
import { SparkleError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';

const stores = new WeakMap<Target, Promise<AssetStore | undefined>>();

/** A flag beats the stack's entry, which beats the location, which beats the top of the configuration. */
export function bucketOptionsOf({ options, flags, entry, location }: Target): BucketOptions {
  const setting = (key: keyof BucketOptions): string | undefined =>
    flags[key] ?? entry[key] ?? (location.settings()[key] as string | undefined) ?? options[key];
  return { nestingBucket: setting('nestingBucket'), nestingPrefix: setting('nestingPrefix') };
}

/** The bucket of a stack, opened once. Undefined where nothing is uploaded, as in the local location. */
export function storeOf(target: Target): Promise<AssetStore | undefined> {
  const store =
    stores.get(target) ?? target.location.driver().then((driver) => driver.assets?.(bucketOptionsOf(target)));
  stores.set(target, store);
  return store;
}

/** Where a stack's assets go. With `lenient`, a bucket that cannot be found gives a stand-in and a warning. */
export async function destinationOf(
  { observer }: Session,
  target: Target,
  support: AssetSupport,
  lenient?: boolean,
): Promise<AssetDestination> {
  const store = await storeOf(target).catch((error: unknown) => {
    const [problem] = lenient && error instanceof SparkleError ? error.problems : [];
    if (!problem) throw error;
    observer.onWarning?.({ ...problem, message: `assets are shown at stand-in addresses: ${problem.message}` });
    return undefined;
  });
  return store ?? support.standIn(bucketOptionsOf(target));
}
