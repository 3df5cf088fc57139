import type { Subject } from '../../config/callbacks.js';
import type { Location } from '../../config/locations.js';
import type { StackEntry } from '../../config/settings.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import type { StackOptions } from '../options.js';
import type { StackName } from '../results.js';

/** A stack, where it lives, and all that the configuration and the flags say of it. */
export interface Target {
  /** The name that the user gave: a key of `stacks`, or else the same as `name`. */
  readonly key: string;
  readonly name: string;
  readonly location: Location;
  /** Its part of `stacks`. */
  readonly entry: StackEntry;
  readonly flags: StackOptions;
  /** The settings in force. Flags beat the entry, which beats the top of the configuration. Nothing is merged. */
  readonly options: StackOptions;
}

export function stackNameOf({ name, location }: Pick<Target, 'name' | 'location'>): StackName {
  return { name, location: location.name };
}

export function subjectOf(command: string, { name, location }: Target): Subject {
  return { command, stack: name, location: location.name };
}

export async function lookUp({ name, location }: Pick<Target, 'name' | 'location'>): Promise<StackDetails | undefined> {
  return (await location.driver()).describe(name);
}

export async function existing(target: Target): Promise<StackDetails> {
  const details = await lookUp(target);
  if (details) return details;
  throw new SparkleError({
    message: `no stack named '${target.name}' in the location '${target.location.name}'`,
    hint: `sfn list ${target.location.flags} shows those that there are`,
  });
}

/** A command line for this stack, to put in a hint. */
export function commandFor(
  command: string,
  stack: Pick<Target, 'name' | 'location'> & { readonly key?: string },
): string {
  return `sfn ${command} ${stack.key ?? stack.name} ${stack.location.flags}`;
}
