/** Matches a whole text against a pattern in which `*` is any run of characters, and nothing else is special. */
export function wildcardRegExp(pattern: string, flags?: string): RegExp {
  return new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`, flags);
}
