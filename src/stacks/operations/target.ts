import type { Subject } from '../../config/callbacks.js';
import type { Location } from '../../config/locations.js';
import { STACK_KINDS, type StackEntry } from '../../config/settings.js';
import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import type { TemplateReference } from '../../packs/templates.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import type { Outline } from '../../providers/contract/templates.js';
import { loadProvider, PROVIDER_NAMES } from '../../providers/index.js';
import { missingPart } from '../../providers/neutral/parts.js';
import { SparkleError } from '../../support/errors.js';
import { own } from '../../support/values.js';
import type { StackOptions } from '../options.js';
import type { Session } from './session.js';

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

export function entryOf({ settings }: Session, key: string): StackEntry | undefined {
  return own(settings.stacks ?? {}, key) || undefined;
}

export async function targetOf(session: Session, key: string, flags: StackOptions): Promise<Target> {
  const listed = entryOf(session, key);
  const entry = listed ?? {};
  const shared = Object.entries(session.settings).filter(
    ([name]) => name === 'poll' || Object.hasOwn(STACK_KINDS, name),
  );
  // A listed stack with no template of its own has the one named like it.
  const layers = [['file', listed && key], ...shared, ...Object.entries(entry), ...Object.entries(flags)];
  const options: StackOptions = Object.fromEntries(layers.filter(([, value]) => value !== undefined));
  const location = session.locations.named(options.location ?? (await providerOf(session, options)));
  const wanted = flags.provider ?? entry.provider;
  if (wanted !== undefined && location.provider !== undefined && wanted !== location.provider) {
    throw new SparkleError({
      message: `the location '${location.name}' is on ${location.provider}, not on ${wanted}`,
      hint: 'name another location, or leave the provider out',
    });
  }
  // A rehearsal takes any provider. Its template is looked up only for a command that is about to compile it.
  const isNamed = location.provider === undefined && (flags.file ?? flags.provider) !== undefined;
  const provider = isNamed ? await providerOf(session, options).catch(() => undefined) : location.provider;
  await refuseIfUnableToRun(provider, location, options);
  const target = { key, name: entry.name ?? key, location, entry, flags, options };
  if (options.file !== undefined) session.rememberTemplate(target);
  return target;
}

/** Stops a stack command before it does any work, if its location cannot run that provider's stacks. */
async function refuseIfUnableToRun(
  name: string | undefined,
  location: Location,
  { file }: StackOptions,
): Promise<void> {
  if (name === undefined || !PROVIDER_NAMES.includes(name)) return;
  const provider = await loadProvider(name);
  if (provider.rehearsal || (provider.driver && (location.provider !== undefined || !provider.ownCommands))) return;
  throw missingPart(provider, provider.driver ? 'rehearsal' : 'driver', typeof file === 'string' ? file : undefined);
}

/** The provider whose built-in location is used when no location is named. */
async function providerOf(session: Session, { file, provider }: StackOptions): Promise<string> {
  if (provider !== undefined) return provider;
  const usual = session.locations.usualProvider;
  if (file === undefined) return usual;
  const find = async (wanted?: string): Promise<string> =>
    (await session.project.templates.find(file as TemplateReference, wanted)).provider;
  return usual === DEFAULT_PROVIDER ? find() : find(usual).catch(() => find());
}

/** The template of a listed stack is for `deploy`: an update without `--file` changes parameters only. */
export function forUpdate(session: Session, target: Target): Target {
  if (target.flags.file !== undefined || !entryOf(session, target.key)) return target;
  session.observer.onNotice?.(`the stack '${target.name}' keeps its deployed template; to change that too, add --file`);
  return { ...target, options: { ...target.options, file: undefined } };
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

export async function readDeployed(
  session: Session,
  { name, location }: Pick<Target, 'name' | 'location'>,
  current: StackDetails,
): Promise<Outline> {
  return session.outline(current.provider, await (await location.driver()).template(name));
}
