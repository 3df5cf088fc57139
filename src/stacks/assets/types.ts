import type { JsonMap } from '../../support/values.js';

/** An asset in a location's bucket. */
export interface PublishedAsset {
  /** `assets/HASH.zip`. */
  readonly name: string;
  /** The file or folder that it was made from. */
  readonly source: string;
  readonly uri: string;
  /** False if the bucket had it already. */
  readonly uploaded: boolean;
}

/** How far the upload of one asset is. An asset that the bucket has is not reported. */
export interface UploadProgress extends Omit<PublishedAsset, 'uploaded'> {
  /** While `preparing`, the source is zipped or copied, and the bytes are those of the source. */
  readonly phase: 'preparing' | 'uploading' | 'done';
  readonly bytes: number;
  readonly total: number;
}

/** The root template that refers to the uploaded files, and those files. */
export interface PackageResult {
  readonly location: string;
  /** The root template, which refers to its assets and children in the bucket. */
  readonly document: JsonMap;
  /** Nested templates are among them. It is empty in the local location, which has no bucket. */
  readonly assets: readonly PublishedAsset[];
}
