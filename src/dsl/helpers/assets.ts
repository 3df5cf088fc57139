import { SparkleError } from '../../support/errors.js';
import { asList, isMap } from '../../support/values.js';
import type { Host } from '../builder/host.js';
import type { Workspace } from '../builder/workspace.js';
import { checkChoice, checkOptions, show } from '../definitions/options.js';
import type { AssetOptions } from '../types/assets.js';
import { AssetExpression } from '../values/asset.js';
import { describe, type Helpers, helper, refuseExtra } from './arguments.js';

/** `t.asset`. */
export function assetHelpers(space: Workspace, host: Host): Helpers {
  return {
    asset: helper(space, (origin, path, options = {}, ...extra) => {
      refuseExtra('t.asset', extra);
      if (typeof path !== 'string' || path === '' || path.includes('\0')) {
        throw new SparkleError(`t.asset takes the path of a file or folder, not ${describe(path)}`);
      }
      checkAssetOptions(options);
      host.usesAssets();
      return new AssetExpression({ ...structuredClone(options), path, origin });
    }),
  };
}

function checkAssetOptions(options: unknown): asserts options is AssetOptions {
  checkOptions('t.asset', options, ['bundle', 'build', 'exclude']);
  const { bundle, build, exclude } = options as AssetOptions;
  if (build !== undefined) checkBuild(build, bundle);
  checkTexts("t.asset's exclude", exclude);
  if (bundle && asList(exclude).length > 0) {
    throw new SparkleError({
      message: 't.asset cannot take both bundle and exclude: a bundle holds only what its entry imports',
      hint: "to leave a package out, write bundle: { external: ['name'] }",
    });
  }
  if (!isMap(bundle as unknown)) {
    checkChoice("t.asset's bundle", bundle, [true, false]);
    return;
  }
  checkOptions("t.asset's bundle", bundle, ['format', 'external', 'minify', 'sourcemap', 'target']);
  const { format, external, minify, sourcemap, target } = bundle as Record<string, unknown>;
  checkChoice("a bundle's format", format, ['cjs', 'esm']);
  checkChoice("a bundle's minify", minify, [true, false]);
  checkChoice("a bundle's sourcemap", sourcemap, [true, false]);
  checkTexts("a bundle's external", external);
  checkTexts("a bundle's target", target);
}

function checkBuild(build: unknown, bundle: unknown): void {
  if (!Array.isArray(build) || !build[0]) {
    throw new SparkleError({
      message: `t.asset's build takes a list of a program and its arguments, not ${show(build)}`,
      hint: "write build: ['make', 'all'], or for a shell, build: ['sh', '-c', 'COMMAND']",
    });
  }
  checkTexts("t.asset's build", build);
  if (bundle)
    throw new SparkleError({ message: 't.asset cannot take both bundle and build', hint: 'keep one of them' });
}

function checkTexts(what: string, value: unknown): void {
  for (const item of asList(value)) {
    if (typeof item !== 'string') throw new SparkleError(`${what} takes text, not ${show(item)}`);
  }
}
