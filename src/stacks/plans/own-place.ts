import { sep } from 'node:path';
import type { Origin } from '../../dsl/origin.js';
import { packagePath } from '../../files/package-root.js';
import { installedPackage } from '../../packs/pack.js';
import type { Place } from '../../support/errors.js';
import { memoized } from '../../support/memo.js';

/**
 * The nearest line that the user can edit. Each origin is followed out through the calls that led to it, until one is
 * not in an installed package. If there is none, it is the first origin's own line.
 */
export function nearestOwnPlace(origins: readonly (Origin | undefined)[]): Place | undefined {
  for (const first of origins) {
    for (let origin = first; origin; origin = origin.layer.caller) {
      const place = origin.place();
      if (place && !isInstalled(place.file)) return place;
    }
  }
  return origins[0]?.place();
}

const isInstalled = memoized(
  (file: string): boolean => installedPackage(file) !== undefined || file.startsWith(packagePath('packs') + sep),
);
