import { existsSync } from 'node:fs';
import { missingSource, sourceOf } from '../../compiler/assets/sources.js';
import type { Project } from '../../compiler/project.js';
import type { AssetSupport } from '../../providers/contract/assets.js';
import type { Stack } from '../../providers/contract/provider.js';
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
