import { foldKey } from '../../dsl/dialect/shape.js';
import type { Path } from '../../support/values.js';

/** Such as `Child/Grandchild/Resources.Jobs.Properties.Tags.0.Key`. A key with a separator in it is quoted. */
export function pathText(stack: Path, path: Path): string {
  const keys = path.map((key, index) => {
    if (/^[^./[\]"\s]+$/.test(key)) return index === 0 ? key : `.${key}`;
    return `[${JSON.stringify(key)}]`;
  });
  return [...stack, keys.join('')].join('/');
}

/** The keys of a path as a user types it, stacks included. */
export function parsePath(text: string): string[] {
  return [...text.matchAll(/\["((?:[^"\\]|\\["\\/bfnrt]|\\u[\da-f]{4})*)"\]|([^./[\]]+)/gi)].map(
    ([, quoted, bare]) => bare ?? JSON.parse(`"${quoted}"`),
  );
}

/** Whether two keys are one, whatever their case and `_`. */
export function isSameKey(a: string, b: string | undefined): boolean {
  return b !== undefined && foldKey(a) === foldKey(b);
}
