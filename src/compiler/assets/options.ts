import type { AssetFile } from '../../files/assets/asset-file.js';
import type { BuiltAsset } from '../../files/assets/build.js';
import type { AssetDestination, AssetSupport } from '../../providers/contract/assets.js';
import type { Composed } from '../compose/composed.js';

export interface PackagingOptions {
  /**
   * `paths` shows each asset as the file that `--output-dir` writes. `deploy` also packages plain local paths, and
   * fails for what the cloud would refuse. If absent, assets have the form that is deployed, in a stand-in bucket.
   * `children` is the same, but also nests each child that is given by a path that exists.
   */
  readonly assets?: 'paths' | 'deploy' | 'children';
  /** Finds the bucket. It is called only if there is something to upload, and after every asset has been checked. */
  readonly destination?: (support: AssetSupport) => Promise<AssetDestination>;
  /** Ends a build that is running. */
  readonly signal?: AbortSignal;
}

export interface Packaged {
  /** The files that the templates refer to. */
  readonly files: readonly AssetFile[];
  /** What those that are not templates hold. */
  readonly built: readonly BuiltAsset[];
  /** The templates that a local path nests. They get only the values that are written for them, so nothing wires them. */
  readonly localChildren: readonly Composed[];
  /** Whether a template spells out the bucket, through an asset's `.bucket`, `.uri` or `.url`. */
  readonly namesBucket: boolean;
}
