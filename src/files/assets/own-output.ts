// What sfn writes into an asset's folder must stay out of that asset, or each run would give the asset a new name.

import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { asMap, type JsonMap } from '../../support/values.js';
import { isInside } from '../listing.js';
import { readText } from '../text.js';
import { writeAtomically } from '../write.js';
import { fileEntry } from './entries.js';

const RECORD = join('.sfn-state', 'outputs.json');
const FORMAT_VERSION = 1;

/** Notes a file that has just been written, in each of the assets' folders that holds it. */
export function recordOutput(file: string, assets: readonly { readonly source: string }[]): void {
  if (!statSync(file).isFile()) return;
  const real = realpathSync(file);
  for (const { source } of assets) {
    const root = existsSync(source) ? realpathSync(source) : real;
    if (root === real || !isInside(real, root)) continue;
    const { name, hash } = fileEntry(relative(root, real).replaceAll(sep, '/'), real, statSync(real));
    const kept = Object.entries(recordedOutputs(root)).filter(([other]) => existsSync(join(root, other)));
    const files = { ...Object.fromEntries(kept), [name]: hash };
    writeAtomically(join(root, RECORD), `${JSON.stringify({ formatVersion: FORMAT_VERSION, files }, null, 2)}\n`);
  }
}

/** The hash that each file was written with. A file that has other content by now is the user's. */
export function recordedOutputs(root: string): JsonMap {
  try {
    const { formatVersion, files } = JSON.parse(readText(join(root, RECORD)));
    return formatVersion === FORMAT_VERSION ? asMap(files) : {};
  } catch {
    // Without the record, the archive only holds more than it needs.
    return {};
  }
}
