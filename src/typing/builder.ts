import type { SystemOptions } from '../dsl/builder/host.js';
import type { Asset, AssetOptions } from '../dsl/types/assets.js';
import type { AfterBlock, LooseNode } from '../dsl/types/nodes.js';
import type { Loose, Name } from '../dsl/types/values.js';
import type { ResourceType } from '../providers/aws/model/catalog/resource-types.js';
import type { Grant, Trigger } from './connections.js';
import type { Dynamic, RegistryEntry, Template } from './definitions.js';
import type { ExpressionHelpers, NodeHelpers, TargetOrResult } from './helpers.js';
import type {
  ArgumentsOf,
  Block,
  ConfigAndBlock,
  ConfigOf,
  DynamicName,
  Inserted,
  LooseResource,
  NestOptions,
  NodeOf,
  ValueOfEntry,
} from './insertion.js';
import type { ProviderName } from './providers.js';
import type { SchemaTypes } from './schemas.js';

/** The usual sections. Naming them lets an editor offer them, and gives a block's argument a type. */
interface Sections extends LooseNode {
  description?: Loose;
  metadata?: Loose;
  get parameters(): LooseNode;
  set parameters(parameters: unknown);
  get mappings(): LooseNode;
  set mappings(mappings: unknown);
  get conditions(): LooseNode;
  set conditions(conditions: unknown);
  get resources(): LooseNode;
  set resources(resources: unknown);
  get outputs(): LooseNode;
  set outputs(outputs: unknown);
}

/**
 * `t`: the root of a template, where any key is allowed, and the only node that has helpers.
 *
 * @example
 * function addAlerts(t: Builder): void {
 *   t.outputs.alerts.value = t.ref(t.dynamic('sns_topic', 'alerts'));
 * }
 */
export type Builder<Provider extends ProviderName = 'aws', State = Loose> = Root<
  Provider extends 'any' ? Loose : Provider,
  State
>;

/** `Provider` is loose for `'any'`, so that a function written for every provider takes the `t` of each. */
interface Root<Provider extends ProviderName, State> extends Sections, NodeHelpers, ExpressionHelpers<Provider> {
  /**
   * Declares a resource under exactly that name, and gives its node. Declaring a name twice is an error.
   *
   * @example
   * const alerts = t.resource('alerts', 'AWS::SNS::Topic', { displayName: 'Alerts' });
   */
  resource<Type extends string, Returned = void>(
    name: Name,
    type: Type | ResourceType | keyof SchemaTypes,
    ...rest: ConfigAndBlock<ConfigOf<Type>, NodeOf<Type>, Returned>
  ): AfterBlock<Returned, NodeOf<Type>>;
  /**
   * Inserts a dynamic, by name or imported, and gives its result. A name that no pack defines is a resource type,
   * whose properties are the config. A block gets the result.
   *
   * @example
   * const jobs = t.dynamic('sqs_queue', 'jobs', { visibilityTimeout: 60 }); // JobsSqsQueue
   * t.dynamic(queuePair, 'mail', { tries: 5 }, (queue) => { queue.deletionPolicy = 'Retain'; });
   */
  dynamic<Which extends string | Dynamic, Returned = void, const Version = never>(
    which: Which | DynamicName<Provider>,
    name: Name,
    ...rest: ConfigAndBlock<
      Inserted<Which, Provider, Version>['config'],
      Inserted<Which, Provider, Version>['result'],
      Returned,
      Version
    >
  ): AfterBlock<Returned, Inserted<Which, Provider, Version>['result']>;
  /**
   * The value of a registry entry, by name or imported.
   *
   * @example
   * t.parameters.size.allowedValues = t.registry('sizes');
   */
  registry<Which extends string | RegistryEntry>(which: Which, ...args: ArgumentsOf<Which>): ValueOfEntry<Which>;
  /**
   * Nests a template, by name or imported, and gives the node of its stack.
   *
   * @example
   * const network = t.nest('network', 'infra', { compileParameters: { zones: 3 } }); // NetworkInfra
   */
  nest<Which extends string | Template, Returned = void>(
    which: Which,
    suffix?: Name | NestOptions<NoInfer<Which>> | Block<LooseResource, Returned>,
    options?: NestOptions<NoInfer<Which>> | Block<LooseResource, Returned>,
    block?: Block<LooseResource, Returned>,
  ): AfterBlock<Returned, LooseResource>;
  /**
   * A file or folder to upload with the stack, relative to the file that calls this. A folder is zipped, and so is a
   * file where the property needs an archive. On Terraform it is the path of that file.
   *
   * @example
   * t.dynamic('lambda_function', 'api', { code: t.asset('../src/api.ts', { bundle: true }), runtime: 'nodejs22.x' });
   */
  asset(path: string, options?: AssetOptions): Asset;
  /**
   * The value of a compile-time parameter.
   *
   * @example
   * for (let i = 0; i < t.state('shards'); i++) t.dynamic('sqs_queue', `shard_${i}`);
   */
  state<Key extends keyof State & string>(name: Key): State[Key];
  /**
   * Runs a local command and gives its output, less the final newline. A failure stops the compile.
   *
   * @example
   * t.metadata.commit = t.system('git', ['rev-parse', 'HEAD']);
   * t.metadata.files = t.system('ls | wc -l', { shell: true });
   */
  system(command: string, args?: readonly (string | number)[], options?: SystemOptions): string;
  system(command: string, options: SystemOptions): string;
  /**
   * Reports a warning at this line. The compile goes on.
   *
   * @example
   * t.warn('the queue has no dead-letter queue', 'give it a redrivePolicy');
   */
  warn(message: string, hint?: string): void;
  /**
   * Runs a block after all the layers of this template, overrides included.
   *
   * @example
   * t.defer(() => { if (!t.has(t.description)) t.warn('the template has no description'); });
   */
  defer(block: () => unknown): void;
  /**
   * Runs a synchronous block, and reports its writes, warnings and errors at the line that inserted the running
   * dynamic. It is for generated content, where the dynamic's own lines would tell the user nothing.
   *
   * @example
   * t.atCaller(() => t.raw(t).Resources(generated));
   */
  atCaller<Result>(block: () => Result): Result;
  /**
   * Makes a resource wait for others, keeping the dependencies that it has.
   *
   * @example
   * t.dependsOn(route, attachment, 'gateway');
   */
  dependsOn(resource: TargetOrResult, ...others: (TargetOrResult | readonly TargetOrResult[])[]): void;
  /**
   * Lets a role, or what runs as one, use a resource and its key. `env` names a variable that gets the resource's
   * address. On Azure, it assigns a built-in role to a managed identity.
   *
   * @example
   * t.grant(api, ['read', 'write'], orders, { env: 'TABLE' });
   * t.grant(api, 'sqs:PurgeQueue', jobs);
   */
  get grant(): Grant<Provider>;
  set grant(section: unknown);
  /**
   * Delivers the events of a source to a target, with the permissions that this needs. The options are properties of
   * the mapping, subscription or rule that it makes. Only AWS has it.
   *
   * @example
   * t.trigger(jobs, worker, { batchSize: 5 });
   * t.trigger('rate(1 hour)', report, { name: 'hourly' });
   */
  get trigger(): Trigger<Provider>;
  set trigger(section: unknown);
  /**
   * Adds or replaces tags, in the form that the resource's type needs. A type that takes none is an error; with
   * `ifSupported`, the result says whether it took them.
   *
   * @example
   * t.tags(jobs, { team: 'ops', stage: t.ref('stage') });
   */
  tags(resource: TargetOrResult, tags: object, options?: { readonly ifSupported?: boolean }): boolean;
  /**
   * Emits a resource or a nested stack under exactly the logical name that it was deployed with, so that renaming it in
   * code does not replace it. Every reference follows, and code goes on using the new name.
   *
   * @example
   * t.keepName(t.dynamic('s3_bucket', 'files'), 'Uploads');
   */
  keepName(resource: TargetOrResult, deployedName: Name): void;
  /**
   * Says that a resource exists already, so that the next deployment imports it. A compound identifier is a map. On AWS,
   * a resource with no `deletionPolicy` gets `Retain`.
   *
   * @example
   * t.adopt(t.dynamic('s3_bucket', 'files', { bucketName: 'shop-files' }), 'shop-files');
   * t.adopt('liveStage', { restApiId: 'a1b2c3', stageName: 'live' });
   */
  adopt(resource: TargetOrResult, identifier: string | Readonly<Record<string, string | number>>): void;
}
