import type { JsonMap } from '../../support/values.js';
import type { Adoption } from './adoption.js';
import type { Change } from './changes.js';
import type { Bundle, Values } from './templates.js';

/** Does a cloud's evaluation of a template, with no cloud, for the local location. It keeps no state. */
export interface Rehearsal {
  /** Throws a `RehearsalFailure` where the cloud would fail a resource, else a `SparkleError`. */
  evaluate(bundle: Bundle, world: EvaluationContext): Promise<RehearsedStack>;
  /** What a resource undergoes when its evaluated `definition` changes, and the properties behind that. */
  compare(type: string, before: JsonMap, after: JsonMap): Difference | undefined;
  /** Whether a resource that goes to another nested stack, under the same physical ID, stays as it is. */
  readonly keepsMovedResources?: boolean;
  /** Why the cloud would refuse a change on the way from one template to the next, if it would. */
  forbids?(change: Change, deployed: Bundle, next: Bundle): string | undefined;
  /** Throws if the cloud could not make one of these imports. `holds` says whether the stack has a resource's path. */
  checkImports?(imports: readonly Adoption[], next: Bundle, holds: (path: string) => boolean): void;
  /** Whether an earlier release stored this result in a form that does not compare with today's. */
  isOutdated?(stack: RehearsedStack, bundle: Bundle): boolean;
}

export interface Difference {
  readonly action: 'modify' | 'replace' | 'may-replace';
  readonly properties: readonly string[];
}

export interface EvaluationContext {
  readonly stackName: string;
  readonly notificationTopics?: readonly string[];
  /**
   * The root's values, defaults aside. A secret arrives as an opaque stand-in, which no constraint applies to.
   * A secret list or object keeps its shape, with a stand-in for each member. Empty text stays empty.
   */
  readonly parameters: Values;
  /** The stand-in that this text would have as a secret, so that a secret can be compared with it. It is slow. */
  conceal?(text: string): string;
  /**
   * Hex digits to make a resource's generated names from. They differ between stacks and resources,
   * and stay the same until the resource is replaced. `stack` is `''` or `Child/Grandchild`.
   */
  seed(stack: string, id: string, type: string, definition: JsonMap): string;
  /** For what a cloud makes anew at each deployment: hex digits that differ at each update, and none at the creation. */
  deploymentToken?(): string;
  /** The identifier of a resource that is or was imported, and has not been replaced since. Ask after `seed`. */
  adopted?(stack: string, id: string): Adoption['identifier'] | undefined;
  /** What another stack of this location exports under a name. */
  importValue(name: string): string | undefined;
  /** The outputs of another stack of this location. */
  outputsOf(stackName: string): Values | undefined;
  /** Says what could not be rehearsed. */
  note(message: string): void;
}

export interface RehearsedStack {
  /** Defaults included. */
  readonly parameters: Values;
  /** In the order of creation. */
  readonly resources: readonly RehearsedResource[];
  readonly outputs: Values;
  readonly exports: Readonly<Record<string, string>>;
  /** The version of the provider's evaluation, where that has changed for such a template. See `isOutdated`. */
  readonly evaluation?: number;
}

export interface RehearsedResource {
  readonly id: string;
  readonly type: string;
  readonly physicalId: string;
  /** The resource with every expression evaluated, less its child. */
  readonly definition: JsonMap;
  readonly child?: RehearsedStack;
  /** The cloud would leave it in place when it leaves the stack. */
  readonly retained?: boolean;
  /** What `EvaluationContext.adopted` gave for it. */
  readonly adopted?: Adoption['identifier'];
}
