import type { ParameterInfo } from '../../providers/contract/templates.js';
import { withoutNumerals } from '../../support/numerals.js';
import { isMap } from '../../support/values.js';

/** A value from a file, in which a number such as `8.10` keeps its spelling if the parameter takes text. */
export function spelledFor(info: ParameterInfo, value: unknown): unknown {
  if (isMap(value) && Object.keys(value).join() === 'value') return { value: spelledFor(info, value.value) };
  const hasTextItems = info.kind === 'list' && info.rules?.listsAreText === true && !info.numericItems;
  return withoutNumerals(value, (info.kind === 'string' && !info.rules?.takesAnyType) || hasTextItems);
}
