import { SparkleError } from '../support/errors.js';
import { suggest } from '../support/names.js';
import { own, put } from '../support/values.js';
import { layered } from './layering.js';
import type { Settings, StackEntry, StackSettings } from './settings.js';

/** The settings with one environment's overlays on top, and with no `environments` or left-out stack among them. */
export function inEnvironment(all: Settings, env: string | undefined = all.env): Settings {
  const { environments = {}, stacks, ...base } = all;
  const { stacks: changed, ...overlay } = (env === undefined ? undefined : own(environments, env)) ?? {};
  if (env !== undefined) checkKnown(env, all);
  const settings = overlaid<Settings>(base, { ...overlay, env });
  if (!stacks && !changed) return settings;

  const entries: Record<string, StackEntry> = {};
  for (const key of Object.keys({ ...stacks, ...changed })) {
    const first = own(stacks ?? {}, key);
    const variant = first && env !== undefined ? own(first.environments ?? {}, env) : undefined;
    const layers = [first, own(changed ?? {}, key), variant].filter((layer) => layer !== undefined);
    if (layers.at(-1) === false) continue;
    const { environments: _, ...entry } = overlaid<StackEntry>(...layers.map((layer) => layer || {}));
    put(entries, key, entry);
  }
  return { ...settings, stacks: entries };
}

/** A parameter's value is replaced whole: `{ env: NAME }` must not be merged into an object. */
export function overlaid<T extends StackSettings>(...layers: readonly T[]): T {
  const parameters = layers.flatMap((layer) => Object.entries(layer.parameters ?? {}));
  const merged = layered<T>(...layers);
  return parameters.length > 0 ? { ...merged, parameters: Object.fromEntries(parameters) } : merged;
}

/** The names of the environments, also of those that only a stack has. */
export function environmentsOf({ environments, stacks = {} }: Settings): string[] {
  const holders = [{ environments }, ...Object.values(stacks)];
  return [...new Set(holders.flatMap((holder) => (holder ? Object.keys(holder.environments ?? {}) : [])))];
}

function checkKnown(env: string, all: Settings): void {
  const known = environmentsOf(all);
  if (known.includes(env)) return;
  throw new SparkleError({
    message: `no environment named '${env}'`,
    hint: suggest(env, known) ?? "the configuration has no 'environments'",
  });
}
