import type { DeploymentParameter, DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { isMap, type Json, type JsonMap, mapValues } from '../../../../support/values.js';
import { dependenciesOf, isKnown, isSecret, SECRET } from '../../../../values/marks.js';
import { mapSecretMembers } from '../../../neutral/secret-members.js';
import { Deployment } from '../../model/evaluator/deployment.js';
import { destinationOf, OFFLINE } from '../../model/evaluator/offline.js';
import { couldEqual, volatile } from '../../model/evaluator/unknowns.js';
import { entryOf, field, sameText } from '../../model/keys.js';
import { parametersOf } from '../../model/parameters.js';
import { parseId } from '../../model/resource-ids.js';
import type { Settings } from '../client/settings.js';
import { type Declared, declaredIn } from './declared.js';

/** The resources that one template declares with one set of values, to be matched with real resources' IDs. */
export class Inventory {
  readonly all: readonly Declared[];
  private readonly matches = new Map<string, Declared[]>();

  constructor(settings: Settings, template: JsonMap | undefined, { properties }: DeploymentStack) {
    const declared = parametersOf(template ?? {});
    const givenValue = ({ value }: DeploymentParameter, name: string): Json => {
      const info = entryOf(declared, name);
      // Azure gives no secret back, so a secret can never be shown to be the same as before.
      const secret = (): Json => volatile(name, SECRET);
      return value === undefined || info?.secret ? secret() : mapSecretMembers(info, value, secret);
    };
    const group = /\/resourceGroups\/([^/]+)$/i.exec(properties?.deploymentScope ?? '')?.[1] ?? settings.resourceGroup;
    const given = mapValues(properties?.parameters ?? {}, givenValue);
    const destination = destinationOf(template ?? {}, settings.subscription, group);
    this.all = declaredIn(new Deployment(template ?? {}, given, destination, OFFLINE));
  }

  /** The declarations that may be behind an ID. If one is certain, it is the only one. */
  candidatesFor(resourceId: string): Declared[] {
    const key = resourceId.toLowerCase();
    if (!this.matches.has(key)) {
      const found = this.all.filter(matcherFor(resourceId));
      const certain = found.find(isCertain);
      this.matches.set(key, certain ? [certain] : found);
    }
    return this.matches.get(key) as Declared[];
  }

  /** Whether the template puts a secret at, above or below this path of a resource. */
  hasSecretAt(resourceId: string, path: readonly string[]): boolean {
    return this.candidatesFor(resourceId).some(({ body }) => {
      // What-if may number a list's items differently, so a list is judged whole.
      const reached = path.reduce<Json | undefined>((value, key) => (isMap(value) ? field(value, key) : value), body);
      return isSecret(reached);
    });
  }
}

function matcherFor(resourceId: string): (declared: Declared) => boolean {
  const { type, name } = parseId(resourceId);
  const ownSegments = 2 * name.split('/').length + (/\/providers\//i.test(resourceId) ? 2 : 0);
  const scope = resourceId.split('/').slice(0, -ownSegments).join('/');
  return (each) =>
    each.isLinked || (sameText(each.type, type) && couldEqual(each.name, name) && couldEqual(each.scope, scope));
}

/** Whether a value that reads the same may differ in the next deployment, as an attribute or the time may. */
export function isVolatile(value: Json | undefined): boolean {
  return dependenciesOf(value).length > 0;
}

/** Whether both its ID and the fact that it is deployed are known. */
export function isCertain({ name, scope, conditions, isLinked }: Declared): boolean {
  return !isLinked && isKnown([name, scope, ...conditions]);
}
