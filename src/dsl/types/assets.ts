import type { Expression } from './values.js';

/**
 * A file or folder that is uploaded with the stack. Assign it to a property that takes code or a definition, or use
 * one part of its address anywhere else.
 *
 * @example
 * t.outputs.site.value = t.asset('../site').uri;
 */
export interface Asset extends Expression {
  /** The name of the bucket that holds it. */
  readonly bucket: Expression;
  /** Its key in that bucket, such as `assets/HASH.zip`. */
  readonly key: Expression;
  /** `s3://BUCKET/KEY`. */
  readonly uri: Expression;
  /** Its `https://` address. The bucket stays private. */
  readonly url: Expression;
}

/**
 * The options of `t.asset`.
 *
 * @example
 * const withoutTests: AssetOptions = { exclude: ['*.test.js', 'fixtures/'] };
 */
export interface AssetOptions {
  /** Builds a TypeScript or JavaScript file, with all that it imports, into `index.js` or `index.mjs`. */
  readonly bundle?: boolean | BundleOptions;
  /** A program and its arguments, run in the folder with no shell. What it writes to `SFN_OUTPUT` is the asset. */
  readonly build?: readonly string[];
  /** What to leave out of a folder, written like the lines of a `.gitignore`. With `build`, what is not its source. */
  readonly exclude?: string | readonly string[];
}

/**
 * How an asset is bundled.
 *
 * @example
 * const small: BundleOptions = { minify: true, external: ['@aws-sdk/*'] };
 */
export interface BundleOptions {
  /** `cjs` gives `index.js`, and `esm` gives `index.mjs`. If absent, `esm` is used only where the code needs it. */
  readonly format?: 'cjs' | 'esm';
  /** Packages that the runtime or a layer provides, such as `@aws-sdk/*`. */
  readonly external?: readonly string[];
  readonly minify?: boolean;
  /** Adds a source map beside the bundle. */
  readonly sourcemap?: boolean;
  /** The oldest runtime that must run it. `node20` if absent. */
  readonly target?: string;
}
