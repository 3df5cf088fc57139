import { dynamic } from 'sparkleformation';
import { FileAssets } from '../../lib/assets.js';
import { refuseLeftoverTokens } from '../../lib/leftover-tokens.js';
import { loadCore } from '../../lib/load.js';
import { mergeTemplate } from '../../lib/merge.js';
import { Placeholders } from '../../lib/placeholders.js';
import { Results } from '../../lib/results.js';
import { createScope } from '../../lib/scope.js';
import { synthesize } from '../../lib/synthesize.js';
import type { CdkConfig, CdkResult } from '../../lib/types.js';

const CONFIG_KEYS: readonly string[] = ['build', 'prefix', 'stackName', 'env', 'context'];

export const cdk = dynamic(
  'cdk',
  { description: 'Runs a function that adds constructs of the AWS CDK, and writes what they make' },
  (t, name, config: CdkConfig): CdkResult => {
    const { core, placeholders, assets, scope } = t.atCaller(() => {
      checkConfig(config);
      const core = loadCore();
      const placeholders = new Placeholders(core);
      const assets = new FileAssets(core, t, placeholders);
      return { core, placeholders, assets, scope: createScope(core, name, config, assets) };
    });

    function finish(returned: unknown): CdkResult {
      const { template, warnings } = synthesize(core, scope);
      for (const warning of warnings) t.warn(warning);
      const resources = (template.Resources ?? {}) as Record<string, Record<string, unknown>>;
      for (const resource of Object.values(resources)) assets.inlineCode(resource);
      mergeTemplate(t, placeholders.restore(template) as typeof template);
      // A later layer may still write a token that it kept in a variable.
      t.defer(() => t.atCaller(() => refuseLeftoverTokens(t)));
      const results = new Results(core, t, scope, placeholders);
      const values = results.convert(returned);
      assets.removeUnusedFolder();
      return {
        values,
        resources: Object.keys(resources),
        resource: (path) => t.atCaller(() => results.resourceAt(path)),
      };
    }

    const returned = config.build(scope, placeholders.tokens(t));
    if (!(returned instanceof Promise)) return t.atCaller(() => finish(returned));
    // A dynamic has one result type, and awaiting it works whether or not it is a promise.
    return returned.then((value) => t.atCaller(() => finish(value))) as unknown as CdkResult;
  },
);

/** A dynamic that is inserted by name has no types, so its config is checked as it runs. */
function checkConfig(config: CdkConfig): void {
  const stray = Object.keys(config).find((key) => !CONFIG_KEYS.includes(key));
  if (stray !== undefined) throw new Error(`the config has no key '${stray}'; it takes ${CONFIG_KEYS.join(', ')}`);
  if (typeof config.build !== 'function') {
    throw new Error("the config needs a function named build\nwrite t.dynamic('cdk', NAME, { build(scope) { … } })");
  }
}
