import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAsset } from '../../../src/files/assets/build.js';
import { project } from '../../helpers/project.js';
import { unzip } from '../../helpers/zip.js';

export const assetAt = (path: string, more = {}) => buildAsset({ path, exclude: [], needsArchive: true, ...more });

/** Builds an asset, writes it, and reads it back. */
export async function zipped(path: string, more = {}) {
  const { file, warnings } = await assetAt(path, more);
  const written = join(project(), 'out.zip');
  await file.write(written);
  const bytes = readFileSync(written);
  return { name: file.name, bytes, files: unzip(bytes), warnings };
}
