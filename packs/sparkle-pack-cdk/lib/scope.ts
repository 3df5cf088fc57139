import type { CfnElement, FileAssetLocation, FileAssetSource, ISynthesisSession, Stack } from 'aws-cdk-lib';
import type { FileAssets } from './assets.js';
import type { Core } from './load.js';
import type { CdkConfig } from './types.js';

/** Whatever the user's context says, the CDK adds no metadata, stages its assets, and prints no report of its own. */
const FIXED_CONTEXT = {
  'aws:cdk:enable-path-metadata': false,
  'aws:cdk:enable-asset-metadata': false,
  'aws:cdk:disable-asset-staging': false,
  '@aws-cdk/core:annotationsInValidationReport': false,
};

/** Makes the stack that `build` gets. Its place in the construct tree is in every logical ID, and must never change. */
export function createScope(core: Core, name: string, config: CdkConfig, assets: FileAssets): Stack {
  const id = logicalName(name) || 'Default';
  const prefix = config.prefix === null ? '' : logicalName(config.prefix ?? name);

  /** It needs no bootstrap stack, so it adds no parameter and no rule. */
  class Synthesizer extends core.StackSynthesizer {
    addFileAsset(asset: FileAssetSource): FileAssetLocation {
      return assets.add(this.boundStack, asset);
    }

    addDockerImageAsset(): never {
      const hint =
        'build and push the image first, and give its address, as with ContainerImage.fromRegistry or fromEcr';
      throw new Error(`container images are not built, so an image asset cannot be used\n${hint}`);
    }

    synthesize(session: ISynthesisSession): void {
      this.synthesizeTemplate(session);
      this.emitArtifact(session);
    }
  }

  class Scope extends core.Stack {
    /** The prefix keeps two calls apart, down to the helper functions that constructs share within a stack. */
    protected override allocateLogicalId(element: CfnElement): string {
      const isInterface = element instanceof core.CfnOutput || element instanceof core.CfnParameter;
      return (isInterface && element.node.scope === this ? '' : prefix) + super.allocateLogicalId(element);
    }

    /** The CDK would go on with a dummy value such as `vpc-12345`, and leave the lookup to its own command. */
    override reportMissingContextKey({ key }: { key: string }): never {
      const hint = "put the answer in the config's context under that key, or pass the value in as a parameter";
      throw new Error(`a construct looks up '${key}', and the CDK's lookups are not made\n${hint}`);
    }
  }

  const app = new core.App({
    outdir: assets.folder,
    context: config.context,
    postCliContext: FIXED_CONTEXT,
    autoSynth: false,
    analyticsReporting: false,
    performanceReporting: false,
    builtinCloudFormationValidation: false,
    treeMetadata: false,
    stackTraces: false,
  });
  // A stack's name must start with a letter, and its ID need not.
  const stackName = config.stackName ?? id.replace(/^\d/, 'Stack$&');
  return new Scope(app, id, { env: config.env, stackName, synthesizer: new Synthesizer() });
}

/** The rule for all logical names: `order_api` and `order-api` are `OrderApi`. */
function logicalName(typed: string): string {
  return typed.replace(/(?:^|[^A-Za-z0-9]+)([A-Za-z0-9]?)/g, (_, first: string) => first.toUpperCase());
}
