import { resolve } from 'node:path';
import { packFrom } from '../config/check.js';
import { layered } from '../config/layering.js';
import { type Configuration, configure } from '../config/load.js';
import { SETTING_KINDS, type SettingKind, type Settings } from '../config/settings.js';
import { UsageError } from '../support/errors.js';
import { own } from '../support/values.js';
import type { CommandSpec, Invocation } from './command.js';
import { sayProblem } from './output.js';

type Typed = Pick<Invocation, 'command' | 'args' | 'flags' | 'pairs'>;

/** Adds the configuration to what was typed. Flags beat the file. */
export async function invocationOf(typed: Typed, spec: CommandSpec): Promise<Invocation> {
  const configuration: Configuration = spec.standalone
    ? { folder: resolve('.'), settings: {} }
    : await configure(typed.command, typed.flags);
  for (const warning of configuration.warnings ?? []) sayProblem('warning', warning);
  const fromFlags: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(typed.flags)) {
    const kind = own<SettingKind>(SETTING_KINDS, name);
    if (kind) fromFlags[name] = settingOf(kind, name, value);
  }
  return { ...typed, configuration, settings: layered<Settings>(configuration.settings, fromFlags) };
}

function settingOf(kind: SettingKind, name: string, value: unknown): unknown {
  if (kind === 'packs') return (value as string[]).map((spec) => packFrom(resolve('.'), spec));
  if (kind !== 'number') return value;
  if (/^\d+$/.test(String(value))) return Number(value);
  throw new UsageError(`--${name} takes a whole number, not '${value}'`);
}
