import { isDeepStrictEqual } from 'node:util';
import { environmentsOf, inEnvironment } from '../../config/environments.js';
import type { Settings, StackEntry } from '../../config/settings.js';
import { own } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';

/** Warns of each stack that another environment has too, under the same name and in the same location. */
export function warnOfSharedStacks({ configuration, settings, observer }: Session, targets: readonly Target[]): void {
  const { written } = configuration;
  if (!written) return;
  const others = environmentsOf(written).filter((env) => env !== settings.env);
  const environments = others.map((env) => inEnvironment(written, env));
  for (const { name, location, entry, flags } of targets) {
    const here = placeOf(settings, entry, flags.location);
    const hasIt = (other: Settings): boolean =>
      Object.entries(other.stacks ?? {}).some(
        ([key, each]) => each && (each.name ?? key) === name && isDeepStrictEqual(placeOf(other, each), here),
      );
    const sharing = environments.filter(hasIt).map(({ env }) => `'${env}'`);
    if (sharing.length === 0) continue;
    observer.onWarning?.({
      message: `the stack '${name}' in '${location.name}' is also that of the environment ${sharing.join(' and ')}`,
      hint: 'to keep them apart, give each environment a location or stack names of its own',
    });
  }
}

/** What decides where a stack lives. Two locations with the same settings are one place. */
function placeOf(settings: Settings, entry: StackEntry, given?: string): unknown {
  const name = given ?? entry.location ?? settings.location ?? entry.provider ?? settings.provider;
  return own(settings.locations ?? {}, name ?? '') ?? [name, name === 'local' ? undefined : settings.credentials];
}
