import type { AssetExpression } from '../../dsl/values/asset.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { AssetContent } from '../../files/assets/entries.js';
import type { Diagnostic } from '../../support/errors.js';
import type { JsonMap, Path } from '../../support/values.js';

/** What a provider knows of the files that are uploaded with a stack. */
export interface AssetSupport {
  /**
   * Calls `replace` for each asset in a template's logical form, and for each local path in a property that takes a
   * file. It gives a copy with the results in their places, which shares every part that did not change.
   */
  rewrite(body: ValueMap, replace: (use: AssetUse) => Value): ValueMap;
  /** What the cloud would refuse or could not run: code that is too large or not built, or an image that nobody builds. */
  check(body: ValueMap, sizes: readonly AssetSize[]): Diagnostic[];
  /** A bucket's addresses, for a template that is only looked at or rehearsed. It calls no cloud. */
  standIn(options?: BucketOptions): AssetDestination;
  /** The root template with each embedded child replaced by its URL. `urlOf` gets the child's text and its stack path. */
  linkChildren?(document: JsonMap, urlOf: (text: string, path: Path) => string): JsonMap;
  /**
   * The stack that `sfn bootstrap` deploys. The driver uses its bucket wherever none is named. Like `linkChildren`, it
   * is absent where assets need no bucket.
   */
  readonly bootstrap?: { readonly stackName: string; readonly template: JsonMap; readonly bucketOutput: string };
}

export interface AssetUse {
  /** Where it is in the template. Inside an expression, this is the path of the expression. */
  readonly path: Path;
  /** What `t.asset` gave, or a plain local path. */
  readonly value: AssetExpression | string;
  /** Absent outside the properties that take a file. */
  readonly property?: AssetProperty;
}

export interface AssetProperty {
  /** For messages, such as `Code of AWS::Lambda::Function`. */
  readonly name: string;
  /** `archive`: a single file is zipped too. `template`: the file is a template, whose own assets are packaged. */
  readonly takes: 'file' | 'archive' | 'template' | 'image';
  /** The cloud never reads the file, so a missing one stops no deployment. */
  readonly optional?: boolean;
  /** The logical name of the stack resource, if the template can be embedded like a child of `t.nest`. */
  readonly nests?: string;
  /** The property's value for an uploaded file. */
  valueFor(address: AssetAddress): Value;
}

export interface AssetSize {
  readonly use: AssetUse;
  /** The size of its files, unzipped. */
  readonly bytes: number;
  readonly contents: readonly AssetContent[];
}

export interface AssetAddress {
  readonly bucket: string;
  readonly key: string;
  readonly uri: string;
  readonly url: string;
}

export interface BucketOptions {
  readonly nestingBucket?: string;
  readonly nestingPrefix?: string;
}

/** An asset is named by its content, as in `assets/HASH.zip`. */
export interface AssetDestination {
  addressOf(name: string): AssetAddress;
}

/** A location's bucket. */
export interface AssetStore extends AssetDestination {
  /** Undefined if the cloud will not say. */
  has(name: string): Promise<boolean | undefined>;
  /** Streams a file from the disk. `onProgress` gets the number of bytes sent so far. */
  upload(name: string, file: string, onProgress: (bytes: number) => void, signal?: AbortSignal): Promise<void>;
}
