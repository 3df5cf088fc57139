import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Origin, problemAt } from '../../dsl/origin.js';
import type { AssetUse } from '../../providers/contract/assets.js';
import type { Problem } from '../../support/errors.js';

/** Where an asset or a plain local path leads. */
export interface Source {
  /** As it was written. */
  readonly text: string;
  readonly path: string;
  readonly origin: Origin | undefined;
}

/**
 * A path is relative to the file that wrote it. A plain path may have been passed to that file in a dynamic's config,
 * so the files that called it are tried too. `written` is the write that put the value in the template.
 */
export function sourceOf({ value }: AssetUse, written: Origin | undefined, home: string): Source {
  const from = (text: string, origin: Origin | undefined): Source => {
    const file = origin?.place()?.file ?? origin?.layer.file;
    return { text, path: resolve(file === undefined ? home : dirname(file), text), origin };
  };
  if (typeof value !== 'string') return from(value.source.path, value.source.origin);
  const candidates = [from(value, written)];
  for (let caller = written?.layer.caller; caller; caller = caller.layer.caller) candidates.push(from(value, caller));
  return candidates.find(({ path }) => existsSync(path)) ?? (candidates.at(-1) as Source);
}

export function missingSource({ value, property }: AssetUse, { text, path, origin }: Source): Problem {
  const what = typeof value === 'string' ? `${property?.name} names '${text}', which` : `the asset '${text}'`;
  const hint = `there is nothing at ${path}\nbuild it first, or correct the path, which is relative to the file that names it`;
  return problemAt(origin, `${what} does not exist`, hint);
}
