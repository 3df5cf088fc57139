import type { Json, JsonMap } from '../../../../support/values.js';
import { type DraftMap, pick } from './drafts.js';
import type { Source } from './expansion.js';
import { permit, Role } from './policies.js';

/** What an event invokes: a function, a state machine, or the alias of either. */
export interface Target {
  readonly id: string;
  readonly arn: Json;
  /** A function's name and role. A state machine is started through a role for each event instead. */
  readonly name?: Json;
  readonly role?: Role;
}

export interface SamEvent {
  readonly source: Source;
  readonly target: Target;
  /** The source's ID and the event's name. */
  readonly id: string;
  readonly type: string;
  readonly properties: JsonMap;
}

/** Lets a service invoke the event's function, and gives the permission's ID. */
export function allow(
  { source, id, target }: SamEvent,
  service: string,
  limits: DraftMap,
  name: string = `${id}Permission`,
): string {
  return permit(source, name, service, { FunctionName: target.name, ...limits });
}

/** Generates the role through which a service starts a state machine, and gives its ARN. */
export function startingRole({ source, id, target }: SamEvent, service: string): Json {
  const role = new Role(service).allowDelivery(`${id}Role`, 'StartExecution', target.arn);
  return role.write(source, `${id}Role`, pick(source.properties, 'PermissionsBoundary'));
}
