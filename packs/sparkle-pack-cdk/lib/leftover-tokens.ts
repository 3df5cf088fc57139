import type { Builder } from 'sparkleformation';
import { contentOf } from './records.js';

/** A token as text, as a list's item or as a number. Code that took it for text may have recased or escaped it. */
const TOKEN = /(\{|%7B)Token(\[|%5B)[^\]\s]*\.\d+(\]|%5D)|-1\.888\d+e\+289/i;

/** Fails if the template holds a token, which CloudFormation would take literally. */
export function refuseLeftoverTokens(t: Builder): void {
  const paths = tokenPaths(contentOf(t.read(t)), []);
  if (paths.length === 0) return;
  const hint =
    "outside the constructs, return the value from build and use the result's values; inside, change it only with the CDK's Fn functions";
  throw new Error(`an unresolved token of the CDK is left in ${[...new Set(paths)].join(', ')}\n${hint}`);
}

function tokenPaths(value: unknown, path: readonly string[]): string[] {
  if (typeof value !== 'object' || value === null) return TOKEN.test(String(value)) ? [path.join('.')] : [];
  // The inside of an expression has no path that a user would recognise.
  if ('kind' in value && TOKEN.test(JSON.stringify(value))) return [path.join('.')];
  return Object.entries(value).flatMap(([key, member]) => [
    ...tokenPaths(key, path),
    ...tokenPaths(member, [...path, key]),
  ]);
}
