import type { Stack } from 'aws-cdk-lib';
import type { Expression, LooseConfig, LooseResource, NumberValue, TextValue } from 'sparkleformation';

/** Turns the template's expressions into tokens, which constructs take in place of plain values. */
export interface Tokens {
  text(value: TextValue): string;
  number(value: NumberValue): number;
  list(value: Expression | readonly TextValue[]): string[];
}

export interface CdkConfig {
  /**
   * Adds constructs to the scope. What it returns comes back as `values`. If it is `async`, await the dynamic.
   *
   * @example
   * build: (scope, { text }) => ({ topic: new sns.Topic(scope, 'Alerts', { displayName: text(t.ref('stage')) }) })
   */
  build(scope: Stack, tokens: Tokens): unknown;
  /** What each logical ID starts with. It is the call's name if absent, and nothing if `null`. */
  prefix?: string | null;
  /** What constructs see as the stack's name. Some make physical names from it. The call's name, if absent. */
  stackName?: string;
  /** For constructs that must know where they are deployed. Without it, they use pseudo parameters. */
  env?: { account?: string; region?: string };
  /** Feature flags and the cached answers to lookups, as in `cdk.json` and `cdk.context.json`. */
  context?: Readonly<Record<string, unknown>>;
}

export interface CdkResult {
  /** What `build` returned, with each token turned into an expression and each construct into its resource's node. */
  values: LooseConfig[string];
  /** The logical IDs of all the resources that were made. */
  resources: string[];
  /** The node of the resource at a construct path, such as `Handler` or `Handler/ServiceRole`. */
  resource(path: string): LooseResource;
}
