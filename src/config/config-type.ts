import type { CallbackEntry, Hook, StackCommand, TEMPLATE_COMMANDS } from './callback-types.js';
import type { Settings, StackEntry } from './settings.js';

type OneOrMore<T> = T | readonly T[];
type Early = 'afterConfig' | 'template';
type CallbackName =
  Hook | `${Hook}${Capitalize<StackCommand>}` | `${Early}${Capitalize<(typeof TEMPLATE_COMMANDS)[number]>}`;

/** A list of one may be written as that one. */
type Written<T> = { readonly [K in keyof T]: NonNullable<T[K]> extends readonly string[] ? OneOrMore<string> : T[K] };

/** One of the configuration's `stacks`. */
export interface StackConfig extends Written<Omit<StackEntry, 'environments'>> {
  readonly environments?: Readonly<Record<string, Omit<StackConfig, 'environments'> | false>>;
}

/**
 * What `sfn.config.ts` exports. It is only a type, so it adds nothing to the command's start-up time.
 *
 * @example
 * export default { location: 'local', stacks: { network: { file: 'network' } } } satisfies Config;
 */
export interface Config extends Written<Omit<Settings, 'callbacks' | 'stacks' | 'environments'>> {
  readonly callbacks?: { readonly [K in CallbackName]?: OneOrMore<CallbackEntry> } & {
    /** Modules whose exports are named like the keys here. */
    readonly require?: OneOrMore<string>;
  };
  readonly stacks?: Readonly<Record<string, StackConfig | false>>;
  readonly environments?: Readonly<Record<string, Omit<Config, 'environments' | 'env'>>>;
}
