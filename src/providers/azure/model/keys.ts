import type { Value } from '../../../dsl/values/value.js';
import { isMap, type Json, type JsonMap, own } from '../../../support/values.js';

export const SCHEMA = 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#';
export const CONTENT_VERSION = '1.0.0.0';
export const DEPLOYMENT_TYPE = 'Microsoft.Resources/deployments';
export const DEPLOYMENT_VERSION = '2025-04-01';

/** The keys that ARM keeps beside a resource's `properties`, in the order that they are printed. */
export const BESIDE: readonly string[] = [
  'condition',
  'copy',
  'existing',
  'apiVersion',
  'name',
  'scope',
  'subscriptionId',
  'resourceGroup',
  'location',
  'extendedLocation',
  'comments',
  'metadata',
  'dependsOn',
  'sku',
  'kind',
  'plan',
  'zones',
  'placement',
  'identity',
  'managedBy',
  'etag',
  'tags',
  'properties',
  'resources',
];

/** How a map spells a key, since ARM ignores the case of keys. */
export function spellingOf(map: Readonly<Record<string, unknown>>, key: string): string | undefined {
  if (Object.hasOwn(map, key)) return key;
  const wanted = key.toLowerCase();
  return Object.keys(map).find((candidate) => candidate.toLowerCase() === wanted);
}

/** What is under one key of a typed map, whatever its case. */
export function entryOf<T>(map: Readonly<Record<string, T>>, key: string): T | undefined {
  return own(map, spellingOf(map, key) ?? key);
}

/** What is under these keys, whatever their case. */
export function field(value: Json | undefined, ...keys: string[]): Json | undefined;
export function field(value: Value | undefined, ...keys: string[]): Value | undefined;
export function field(value: Value | undefined, ...keys: string[]): Value | undefined {
  return keys.reduce((map, key) => (isMap(map) ? entryOf(map, key) : undefined), value);
}

export function sameText(value: unknown, wanted: string): boolean {
  return typeof value === 'string' && value.toLowerCase() === wanted.toLowerCase();
}

export function isDeployment(resource: Value | undefined): boolean {
  return sameText(field(resource, 'type'), DEPLOYMENT_TYPE);
}

/** The resources of a template or of a resource, with their symbolic names where `languageVersion` gives them any. */
export function resourcesOf(holder: Json | undefined): { key: string; symbol?: string; resource: JsonMap }[] {
  const resources = field(holder, 'resources');
  const hasSymbols = isMap(resources) && field(holder, 'languageVersion') !== undefined;
  return Object.entries(typeof resources === 'object' ? (resources ?? {}) : {}).flatMap(([key, resource]) =>
    isMap(resource) ? [{ key, symbol: hasSymbols ? key : undefined, resource }] : [],
  );
}

/** The template that a deployment resource holds inline. */
export function inlineTemplate(resource: JsonMap): JsonMap | undefined {
  const template = isDeployment(resource) ? field(resource, 'properties', 'template') : undefined;
  return isMap(template) ? template : undefined;
}

/** Whether a deployment's inline template has names of its own, and does not use those of `holder`. */
export function hasOwnScope(resource: Json, holder: JsonMap): boolean {
  const scope = field(resource, 'properties', 'expressionEvaluationOptions', 'scope');
  return scope === undefined ? field(holder, 'languageVersion') !== undefined : sameText(scope, 'inner');
}

export type TargetScope = 'resourceGroup' | 'subscription' | 'managementGroup' | 'tenant';

/** What a template is deployed to, which its `$schema` tells. */
export function targetScope(template: Value | undefined): TargetScope {
  const schema = field(template, '$schema');
  const scopes = ['subscription', 'managementGroup', 'tenant'] as const;
  const named = (scope: string): boolean =>
    typeof schema === 'string' && schema.toLowerCase().includes(`/${scope}DeploymentTemplate`.toLowerCase());
  return scopes.find(named) ?? 'resourceGroup';
}
