// Tells which access rules certainly include which, as `s3:*` does `s3:GetObject`. Only a wildcard at the end is read,
// which is the common case and cannot be misjudged. The rules are indexed, since a policy may have thousands.

import type { AccessRule } from '../../providers/contract/language.js';

/** The rules that say more than any of `others` does. */
export function uncovered(rules: readonly AccessRule[], others: readonly AccessRule[]): AccessRule[] {
  const covering = indexOf(others);
  return rules.filter((rule) => covering(rule).length === 0);
}

/** For each of the `wide` rules, those of `narrow` that it includes. */
export function narrowerRules(
  wide: readonly AccessRule[],
  narrow: readonly AccessRule[],
): Map<AccessRule, AccessRule[]> {
  const covering = indexOf(wide);
  const found = new Map(wide.map((rule) => [rule, [] as AccessRule[]]));
  for (const rule of narrow) for (const wider of covering(rule)) found.get(wider)?.push(rule);
  return found;
}

/** Gives the function that finds those of these rules that include another. */
function indexOf(rules: readonly AccessRule[]): (rule: AccessRule) => AccessRule[] {
  const keyOf = ({ principal, denies }: AccessRule, ...rest: (string | undefined)[]): string =>
    JSON.stringify([principal, denies ?? false, ...rest]);
  const plain = rules.filter(({ verb }) => !verb);
  const index = new Map(
    plain.map((rule) => [keyOf(rule, rule.condition, rule.action.toLowerCase(), rule.resource ?? ''), rule]),
  );
  const actionsFor = patternFinder(plain.map(({ action }) => action.toLowerCase()));
  const resourcesFor = patternFinder(plain.map(({ resource = '' }) => resource));
  return (rule) =>
    (rule.verb ? [] : [...new Set([rule.condition, undefined])]).flatMap((condition) =>
      actionsFor(rule.action.toLowerCase()).flatMap((action) =>
        resourcesFor(rule.resource ?? '').flatMap(
          (resource) => index.get(keyOf(rule, condition, action, resource)) ?? [],
        ),
      ),
    );
}

/** Gives the function that finds those of these patterns that match a text. */
function patternFinder(patterns: readonly string[]): (text: string) => string[] {
  const known = new Set(patterns);
  // A phrase such as `everything but logs/*` is no pattern.
  const wildcards = new Set(patterns.filter((pattern) => /^[^ ]*\*$/.test(pattern)));
  const lengths = [...new Set([...wildcards].map(({ length }) => length - 1))];
  return (text) => {
    const wider = lengths.map((length) => `${text.slice(0, length)}*`).filter((pattern) => wildcards.has(pattern));
    return [...new Set([...(known.has(text) ? [text] : []), ...wider])];
  };
}
