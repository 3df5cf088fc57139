import { existsSync } from 'node:fs';
import { missingSource, sourceOf } from '../../compiler/assets/sources.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { Project } from '../../compiler/project.js';
import { archiveOfEntries, archiveOfPath } from '../../files/assets/archive.js';
import type { AssetSupport } from '../../providers/contract/assets.js';
import type { CheckOptions } from '../../providers/contract/checks.js';
import type { Stack } from '../../providers/contract/templates.js';
import { imagesAreNotBuilt } from '../../providers/neutral/images.js';
import type { Diagnostic } from '../../support/errors.js';

/** Warns of the plain local paths that a stack command could not package. A build may yet make them. */
export function checkLocalPaths(stack: Stack, support: AssetSupport, { home }: Project): Diagnostic[] {
  const found: Diagnostic[] = [];
  support.rewrite(stack.body, (use) => {
    const { path, property } = use;
    const source = sourceOf(use, stack.originOf(path), home);
    if (property?.takes === 'image') {
      const problem = imagesAreNotBuilt(`${property.name} is given the local path '${source.text}'`);
      found.push({ ...problem, severity: 'warning', rule: 'container-image', path });
    } else if (!existsSync(source.path)) {
      const { message, hint } = missingSource(use, source);
      found.push({ message, hint, severity: 'warning', rule: 'missing-path', path });
    }
    return use.value;
  });
  const images = support.check(stack.body, []).map((each): Diagnostic => ({ ...each, severity: 'warning' }));
  return [...found, ...images];
}

/** Finds the files of a stack's assets, and with `support` those of its plain paths, which are not packaged yet. */
export function archivesOf(
  { packaged }: Compilation,
  stack: Stack,
  support: AssetSupport | undefined,
  { home }: Project,
): CheckOptions['archiveAt'] {
  let paths: Map<string, Set<string>> | undefined;
  const readPaths = (): Map<string, Set<string>> => {
    const found = new Map<string, Set<string>>();
    support?.rewrite(stack.body, (use) => {
      const { text, path } = sourceOf(use, stack.originOf(use.path), home);
      found.set(text, (found.get(text) ?? new Set<string>()).add(path));
      return use.value;
    });
    return found;
  };
  return async (address) => {
    const asset = packaged.built?.find(({ file }) => address.endsWith(file.name));
    if (asset) return archiveOfEntries(asset.contents, asset.bundle);
    paths ??= readPaths();
    // Files in different folders may write the same path, and mean different things.
    const [path, other] = paths.get(address) ?? [];
    return path === undefined || other !== undefined ? undefined : archiveOfPath(path);
  };
}
