import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Problem } from '../../support/errors.js';

export const ADDON_HINT =
  "a native addon cannot be bundled: ship a folder that was installed for Lambda's Linux, or put the package in a layer and write bundle: { external: ['NAME'] }";

const PACKAGE = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/;
const SIGNS_OF_ADDON = ['binding.gyp', 'src/binding.gyp', 'prebuilds', 'build/Release'];

/** Most packages work out their addon's path as they run, so they are bundled without an error and fail only then. */
export function nativePackages(inputs: readonly string[], folder: string): Problem[] {
  const packages = new Map(inputs.map((path) => PACKAGE.exec(path) ?? []).map(([root, name]) => [root, name]));
  return [...packages]
    .filter(([root]) => root && SIGNS_OF_ADDON.some((sign) => existsSync(resolve(folder, root, sign))))
    .map(([, name]) => ({
      message: `the package ${name} has a native addon, which the bundle does not hold`,
      hint: ADDON_HINT.replace('NAME', `${name}`),
    }));
}
