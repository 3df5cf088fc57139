import { escapeRegExp } from './escapes.js';

/**
 * Matches a whole text against a pattern in which `*` is any run of characters. Nothing else is special, unless `one`
 * gives the regular expression that a `?` stands for.
 */
export function wildcardRegExp(pattern: string, flags?: string, one: string = '\\?'): RegExp {
  const runs = pattern.split(/\*+/).map((run) => run.split('?').map(escapeRegExp).join(one));
  return new RegExp(`^${runs.join('.*')}$`, flags);
}
