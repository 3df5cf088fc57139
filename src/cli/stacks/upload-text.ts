import type { UploadProgress } from '../../stacks/assets/types.js';
import { formatBytes } from '../../support/sizes.js';
import { shortPath } from '../output.js';

const BAR_WIDTH = 20;

/** The line that is redrawn while an asset is zipped or uploaded. */
export function uploadBar({ name, source, phase, bytes, total }: UploadProgress): string {
  const share = total > 0 ? Math.min(1, bytes / total) : 1;
  const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const doing = phase !== 'preparing' ? 'uploading' : name.endsWith('.zip') ? 'zipping' : 'reading';
  const percent = `${Math.floor(share * 100)}%`.padStart(4);
  return `${doing.padEnd(9)}  ${bar} ${percent}  ${formatBytes(bytes)} of ${formatBytes(total)}  ${shortPath(source) || '.'}`;
}

/** The line that stays. */
export function uploadedLine({ source, uri, total }: UploadProgress): string {
  return `uploaded ${shortPath(source) || '.'} (${formatBytes(total)}) to ${uri}`;
}
