const UNITS = ['KB', 'MB', 'GB'];

/** `512 bytes` or `1.5 MB`. A kilobyte is 1,024 bytes, as in AWS's quotas. */
export function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length, Math.floor(Math.log2(bytes) / 10));
  return power < 1 ? `${bytes} bytes` : `${(bytes / 1024 ** power).toFixed(1)} ${UNITS[power - 1]}`;
}
