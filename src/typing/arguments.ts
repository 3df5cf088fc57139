import type { Template } from './definitions.js';
import type { ProviderName } from './providers.js';

/**
 * A template's name, its path, or its definition. The last member admits a value that is typed only as `object`, and
 * refuses an object of any other known type.
 */
export type TemplateSource = string | Template | { readonly kind?: 'template' };

/** Options whose `provider` is checked if it is written out. One that is typed as `string` is checked at run time. */
export type WithProvider<Options, Provider extends string> = Options & {
  readonly provider?:
    | (string extends Provider ? Provider : Provider extends ProviderName ? Provider : ProviderName)
    | undefined;
};
