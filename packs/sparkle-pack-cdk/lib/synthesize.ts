import type { App, Stack } from 'aws-cdk-lib';
import type { Core } from './load.js';

export interface Synthesized {
  readonly template: Record<string, unknown>;
  readonly warnings: readonly string[];
}

/** Runs the CDK's synthesis. An error that a construct only noted stops it, as it would stop `cdk deploy`. */
export function synthesize(core: Core, scope: Stack): Synthesized {
  refuseOtherStacks(core, scope);
  const assembly = (scope.node.root as App).synth();
  // An aspect may have added one.
  refuseOtherStacks(core, scope);
  const { template, messages } = assembly.getStackArtifact(scope.artifactId);
  const texts = (level: string): string[] =>
    messages.filter((each) => each.level === level).map(({ id, entry }) => `${id.slice(1)}: ${entry.data}`);
  const errors = texts('error');
  if (errors.length > 0) throw new Error(errors.join('\n'));
  return { template, warnings: texts('warning') };
}

function refuseOtherStacks({ Stack, NestedStack }: Core, scope: Stack): void {
  const other = scope.node.root.node.findAll().find((each) => each !== scope && Stack.isStack(each));
  if (!other) return;
  const { path } = other.node;
  throw new Error(
    NestedStack.isNestedStack(other)
      ? `${path} is a NestedStack of the CDK, which is not supported\ncall the cdk dynamic in a template of its own, and nest that with t.nest`
      : `${path} is a second stack, and one call fills one template\nput its constructs in a template of their own, and deploy that as another stack`,
  );
}
