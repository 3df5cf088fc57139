import { isDeepStrictEqual } from 'node:util';
import { environmentsOf, inEnvironment } from '../../config/environments.js';
import { LOCAL, SHARED_SETTINGS } from '../../config/locations.js';
import type { Settings, StackEntry } from '../../config/settings.js';
import { fold } from '../../support/names.js';
import { own } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import type { Step } from './order.js';

/** Warns of each stack that another environment has too, under the same name and in the same location. */
export function warnOfSharedStacks({ configuration, settings, observer }: Session, steps: readonly Step[]): void {
  const { written } = configuration;
  if (!written) return;
  const declared = environmentsOf(written);
  // Beside a single environment, the top level is the other one. Beside several, it may only hold what they share.
  const all = declared.length === 1 ? [...declared, written.env] : declared;
  const others = all.filter((env) => env !== settings.env);
  const environments = others.map((env) => inEnvironment(written, env));
  for (const { name, location, entry, flags } of steps.map(({ target }) => target)) {
    const here = placeOf(settings, entry, flags.location);
    const hasIt = (other: Settings): boolean =>
      Object.entries(other.stacks ?? {}).some(
        ([key, each]) => each && (each.name ?? key) === name && isDeepStrictEqual(placeOf(other, each), here),
      );
    const sharing = environments.filter(hasIt);
    if (sharing.length === 0) continue;
    const named = sharing.flatMap(({ env }) => (env === undefined ? [] : `'${env}'`));
    const whose = named.length > 0 ? `that of the environment ${named.join(' and ')}` : 'the one used without --env';
    observer.onWarning?.({
      message: `the stack '${name}' in '${location.name}' is also ${whose}`,
      hint: 'to keep them apart, give each environment a location or stack names of its own',
    });
  }
}

/** What decides where a stack lives. Two cloud locations whose drivers get the same settings are one place. */
function placeOf(settings: Settings, entry: StackEntry, given?: string): unknown {
  const name = given ?? entry.location ?? settings.location ?? entry.provider ?? settings.provider;
  const declared = own(settings.locations ?? {}, name ?? '');
  if ((declared?.provider ?? name) === LOCAL) return [LOCAL, name];
  if (!declared) return [name, settings.credentials];
  const entries = Object.entries({ provider: 'aws', ...declared }).map(([key, value]) => [fold(key), value] as const);
  return new Map(entries.filter(([key]) => key === 'account' || !SHARED_SETTINGS.includes(key)));
}
