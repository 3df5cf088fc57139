// Works out which stack a command is about, from its name, the configuration and the flags.

import type { Location } from '../../config/locations.js';
import { STACK_KINDS, type StackEntry } from '../../config/settings.js';
import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import type { TemplateReference } from '../../packs/templates.js';
import { loadProvider, PROVIDER_NAMES } from '../../providers/index.js';
import { missingPart } from '../../providers/neutral/parts.js';
import { SparkleError } from '../../support/errors.js';
import { own } from '../../support/values.js';
import type { StackOptions } from '../options.js';
import type { Session } from './session.js';
import type { Target } from './target.js';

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
