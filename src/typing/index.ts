// The typed face of the DSL. The functions are those of dsl/definitions.ts, which check their own arguments.
import * as untyped from '../dsl/definitions/definitions.js';
import type { DefineComponent, DefineDynamic, DefineRegistry, DefineTemplate } from './definitions.js';

export type { CompileParameter } from '../dsl/definitions/compile-parameter.js';
export type { Asset, AssetOptions, BundleOptions } from '../dsl/types/assets.js';
export type { LooseNode } from '../dsl/types/nodes.js';
export type { Expression, MemberExpression, RawName } from '../dsl/types/values.js';
export type {
  PolicyDocument,
  PolicyStatement,
  Properties,
  ResourceNode,
  ResourceType,
} from '../providers/aws/model/catalog/resource-types.js';
export type {
  BooleanValue,
  ListValue,
  MapValue,
  NumberValue,
  TextValue,
} from '../providers/aws/model/catalog/values.js';
export type {
  AzureConfig,
  AzureResourceNode,
  AzureResourceType,
} from '../providers/azure/model/catalog/resource-types.js';
export type { Builder } from './builder.js';
export type { OutsideResource } from './connections.js';
export type { Component, Dynamic, LooseConfig, RegistryEntry, Template } from './definitions.js';
export type { Target, TargetOrResult } from './helpers.js';
export type { Dynamics, LooseResource } from './insertion.js';
export type { ProviderName } from './providers.js';
export type { SchemaDynamics, SchemaPrefixes, SchemaTypes } from './schemas.js';

/**
 * Defines a template. It compiles in this order: its body, its components, its overrides. Without a name, it is
 * named after its file.
 *
 * @example
 * export default template('jobs', { compileParameters: { delay: { type: 'number', default: 5 } } }, (t) => {
 *   const queue = t.dynamic('sqs_queue', 'jobs', { delaySeconds: t.state('delay') });
 *   t.outputs.queueArn.value = t.attr(queue, 'arn');
 * }).load('common');
 */
export const template: DefineTemplate = untyped.template as never;

/**
 * Defines a component: a fixed part of a template, added with `.load`. Without a name, it is named after its file.
 *
 * @example
 * export default component('common', (t) => {
 *   t.parameters.stage = { default: 'dev', allowedValues: ['dev', 'prod'] };
 * });
 */
export const component: DefineComponent = untyped.component as never;

/**
 * Defines a dynamic: a part that `t.dynamic` inserts any number of times, each under its own name.
 *
 * @example
 * export default dynamic('worker', (t, name, config: { timeout?: number }) =>
 *   t.dynamic('sqs_queue', name, { visibilityTimeout: config.timeout ?? 30 }),
 * );
 */
export const dynamic: DefineDynamic = untyped.dynamic as never;

/**
 * Defines a registry entry: a value that `t.registry` gives.
 *
 * @example
 * export const sizes = registry('sizes', (_t, family: string) => [`${family}.small`, `${family}.large`]);
 */
export const registry: DefineRegistry = untyped.registry as never;
