import type { Identifier, ResourceEditor, Warn } from '../../dsl/dialect/dialect.js';
import type { Value } from '../../dsl/values/value.js';
import { SparkleError } from '../../support/errors.js';
import type { Adoption } from '../contract/adoption.js';
import { pathOf } from './stack-paths.js';

/** An identifier as plans and errors show it. */
export function identifierText(identifier: Identifier): string {
  const entries = typeof identifier === 'string' ? [['', identifier]] : Object.entries(identifier);
  return entries.map(([key, value]) => (entries.length > 1 ? `${key}=${value}` : value)).join(', ');
}

export function cannotAdopt({ stack, id, identifier, place }: Adoption, reason: string, hint: string): SparkleError {
  const message = `${pathOf(stack, id)} cannot adopt '${identifierText(identifier)}': ${reason}`;
  return new SparkleError({ message, place, hint });
}

/** `holder` is the name of the stack that has the resource, and `isSame` says that it is the one being planned. */
export function alreadyHeld(adoption: Adoption, holder: string, isSame: boolean): SparkleError {
  const hint = isSame
    ? "to give a resource a new name in code, write t.keepName(resource, 'OldName') in place of t.adopt"
    : `release it first: deploy '${holder}' with deletionPolicy = 'Retain' on it, and then again without it`;
  return cannotAdopt(adoption, `the stack '${holder}' holds it`, hint);
}

/** How a cloud with no import step takes over a resource that has the name in a template. */
export interface AdoptionByName {
  /** One sentence that says so. */
  readonly explanation: string;
  /** The resource's own name in the cloud, less those of its parents. Anything but text is not compared. */
  readonly name: Value | undefined;
  /** The key that sets that name. */
  readonly key: string;
}

/** `t.adopt` on such a cloud says what will happen, and refuses a name that would make a second resource. */
export function adoptByName(
  resource: ResourceEditor,
  identifier: Identifier,
  how: AdoptionByName,
  warn: Warn,
): undefined {
  const lastPart = (text: string): string => text.split('/').at(-1) ?? '';
  const given = typeof identifier === 'string' ? identifier : identifier.name;
  const wanted = given === undefined ? undefined : lastPart(given);
  const { explanation, name, key } = how;
  if (wanted !== undefined && typeof name === 'string' && lastPart(name).toLowerCase() !== wanted.toLowerCase()) {
    throw new SparkleError({
      message: `${resource.name} is named '${name}', so a deployment would create it, and not adopt '${wanted}'`,
      hint: `set its ${key} to '${wanted}'\n${explanation}`,
    });
  }
  warn(`t.adopt changes nothing for ${resource.name}: ${explanation}`, 'check the plan; this line can then be removed');
  return undefined;
}
