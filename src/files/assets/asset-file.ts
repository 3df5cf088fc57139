/**
 * A file that is uploaded with a stack. Its name is known without making it, so an archive is zipped only when it is
 * written.
 *
 * @example
 * for (const asset of (await compile('api')).assets) await asset.write(`build/${asset.name}`);
 */
export interface AssetFile {
  /** `assets/HASH.zip`, or the source's own extension for a file that is not zipped. */
  readonly name: string;
  /** The file or folder that it is made from. */
  readonly source: string;
  /** The number of bytes that writing it reads. */
  readonly bytes: number;
  /** Writes it whole or not at all. `onProgress` gets the number of bytes read so far, and may throw to stop. */
  write(file: string, onProgress?: (bytes: number) => void): Promise<void>;
}
