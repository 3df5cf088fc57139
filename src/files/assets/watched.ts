/** What assets were made from, for `print --watch`: files whose content counts, and folders whose listing does. */
export const watchedSources: { readonly files: Set<string>; readonly folders: Set<string> } = {
  files: new Set(),
  folders: new Set(),
};
