// What SAM generates from a template. It is for checks and plans: CloudFormation still runs the real transform.

import { asList, asMap, type JsonMap, own } from '../../../../support/values.js';
import { expandHttpApi, expandRestApi, implicitApis } from './apis.js';
import { embeddedConnectors, expandConnector } from './connectors.js';
import { Expansion, type GeneratedName, HASH, Source, type ValueOf } from './expansion.js';
import { expandFunction } from './function.js';
import { expandGraphQlApi } from './graphql.js';
import { expandApplication, expandCapacityProvider, expandLayer, expandTable } from './simple-types.js';
import { expandStateMachine } from './state-machine.js';
import { expandWebSocketApi } from './websocket.js';
import { samKind } from './written.js';

export { EVENT_TYPES } from './events.js';
export { type GeneratedName, REVISION, type ValueOf } from './expansion.js';
export { isDetached, isSamTransform, samKind, underlyingType, usesSam, withGlobals } from './written.js';

export interface SamExpansion {
  /** The whole `Resources` section as SAM leaves it, with functions still unevaluated, and IDs less their hashes. */
  readonly resources: JsonMap;
  /** The conditions that SAM adds to the template's own. */
  readonly conditions: JsonMap;
  /** The declared resource that each generated one comes from. One that several share comes from the first. */
  readonly generatedBy: ReadonlyMap<string, string>;
  /** Every name that the template may use for what is generated. */
  readonly names: readonly GeneratedName[];
  /** The ID behind a reference such as `Api.Stage`, or behind a real ID that has a hash. */
  resolve(name: string): string | undefined;
}

type Expanders = Record<string, (source: Source) => void>;

/** Events add routes to APIs, and connectors need the roles of both their ends, so these come in this order. */
const WITH_EVENTS: Expanders = { Function: expandFunction, StateMachine: expandStateMachine };
const OTHERS: Expanders = {
  Api: expandRestApi,
  Application: expandApplication,
  CapacityProvider: expandCapacityProvider,
  GraphQLApi: expandGraphQlApi,
  HttpApi: expandHttpApi,
  LayerVersion: expandLayer,
  SimpleTable: expandTable,
  WebSocketApi: expandWebSocketApi,
};
const CONNECTORS: Expanders = { Connector: expandConnector };

/** Applies SAM to a template whose loops are unrolled. What SAM would refuse is expanded as far as it can be. */
export function expandSam(template: JsonMap, evaluate: ValueOf): SamExpansion {
  const expansion = new Expansion(template, evaluate);
  const { resources, conditions, generatedBy, names } = expansion;
  const declared = Object.entries(asMap(template.Resources)).map(([id, each]) => [id, asMap(each)] as const);
  const sources = declared.flatMap(([id, each]) => (samKind(each.Type) ? new Source(expansion, id, each) : []));
  const kindOf = (source: Source): string => samKind(source.declaration.Type) ?? '';
  const expand = (expanders: Expanders, all: readonly Source[]): void => {
    for (const source of all) own(expanders, kindOf(source))?.(source);
  };
  expand(WITH_EVENTS, sources);
  const implicit = implicitApis(expansion);
  expand(OTHERS, [...sources.filter(({ id }) => !implicit.some((api) => api.id === id)), ...implicit]);
  expand(CONNECTORS, [
    ...sources,
    ...declared.flatMap(([id, each]) => embeddedConnectors(expansion, id, each.Connectors)),
  ]);
  // A type that is newer than this code stays as it is. SAM's newer types name all their parts after themselves.
  for (const source of sources) {
    if (samKind(asMap(own(resources, source.id)).Type)) source.alsoNamed(`${source.id}*`);
  }

  const resolve = (name: string): string | undefined =>
    Object.hasOwn(resources, name) ? undefined : (names.get(name) ?? names.get(name.replace(/[\da-f]{10}$/, HASH)))?.id;
  for (const resource of Object.values(resources).map((each) => asMap(each))) {
    delete resource.Connectors;
    if (resource.DependsOn === undefined) continue;
    resource.DependsOn = asList(resource.DependsOn).flatMap((name) =>
      typeof name === 'string' ? (expansion.connectors.get(name) ?? resolve(name) ?? name) : name,
    );
  }
  const typed = (each: GeneratedName): GeneratedName =>
    each.id === undefined ? each : { ...each, type: String(asMap(resources[each.id]).Type) };
  return { resources, conditions, generatedBy, names: [...names.values()].map(typed), resolve };
}
