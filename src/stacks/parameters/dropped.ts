import type { OpenParameter } from '../../compiler/compilation.js';
import type { Outline } from '../../providers/contract/templates.js';
import { valueAsText } from '../../providers/neutral/parameter-values.js';
import { nestedIn } from '../../providers/neutral/stack-paths.js';
import { dig, type Path } from '../../support/values.js';
import { isSameValue } from './value.js';

/**
 * Notes on children's parameters that the deployed template hands a value and the new one leaves to their defaults.
 * `handedAt` is where a stack resource holds those values.
 */
export function droppedValues(defaulted: readonly OpenParameter[], deployed: Outline, handedAt: Path): string[] {
  const stacks = nestedIn(deployed);
  return defaulted.flatMap(({ name, info, port }) => {
    const { path } = port.stack;
    const resource = stacks.get(path.slice(0, -1).join('/'))?.resources.find(({ id }) => id === path.at(-1));
    const before = dig(resource?.body, [...handedAt, port.name]);
    if (before === undefined || isSameValue(info, before, info.default)) return [];
    const was = info.secret || typeof before === 'object' ? 'was given a value' : `was '${valueAsText(before)}'`;
    return `${name} ${was} and now takes its default; to keep the value, write -m ${name}:VALUE`;
  });
}
