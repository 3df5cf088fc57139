/** What assets were made from, for `--watch` and `sfn dev`. */
export const watchedSources = {
  /** The files whose content counts. */
  files: new Set<string>(),
  /** The folders whose listing counts. */
  folders: new Set<string>(),
  /** The folders that their own build keeps changing, each with the time at which that build last ended. */
  changedByBuild: new Map<string, number>(),
};
