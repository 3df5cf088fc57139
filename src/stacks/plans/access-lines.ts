import type { AccessRule } from '../../providers/contract/language.js';
import { descend, dig, type Json, type Path } from '../../support/values.js';
import type { SourceLine } from '../results.js';
import type { PlacedResource } from './resolved-stack.js';
import { lineFinder } from './source-lines.js';
import type { Versions } from './versions.js';

/** Among more statements than this that could each be a rule's, none is picked, so that time stays in proportion. */
const MOST_CANDIDATES = 50;

/**
 * The line that asked for each of a resource's rules. Several calls may share a statement, and each has written its own
 * resource into it, so that is where the line is taken from.
 */
export function ruleLines(
  { source }: Versions,
  resource: PlacedResource | undefined,
  rules: readonly AccessRule[],
): Map<AccessRule, SourceLine> {
  const lineOf =
    source && resource && rules.length > 0 && lineFinder(source.compilation, resource, resource, source.folder);
  if (!lineOf) return new Map();
  /** For each text, its path in each statement that has it. */
  const places = new Map<Json, Map<string, Path>>();
  for (const [path, text] of textsIn(resource.body)) {
    places.set(text, (places.get(text) ?? new Map()).set(String(statementOf(path)), path));
  }

  const pathOf = ({ principal, action, resource: target = '', condition }: AccessRule): Path | undefined => {
    const actions = places.get(action) ?? new Map<string, Path>();
    const targets = places.get(target) ?? actions;
    const fewer = actions.size < targets.size ? actions : targets;
    const statements = fewer.size > MOST_CANDIDATES ? [] : [...fewer.keys()];
    const paths = statements.flatMap((each) =>
      actions.has(each) && targets.has(each) ? [targets.get(each) as Path] : [],
    );
    // Statements may differ only in whom they are for, and when.
    const mentions = (path: Path): number =>
      textsIn(dig(resource.body, statementOf(path)) ?? null).filter(([, text]) =>
        `${principal} ${condition}`.includes(`${text}`),
      ).length;
    return paths.sort((a, b) => mentions(b) - mentions(a))[0];
  };
  return new Map(rules.map((rule) => [rule, lineOf(pathOf(rule))]));
}

function textsIn(value: Json): [Path, Json][] {
  return descend(value, [], (_, each) => typeof each === 'string');
}

/** The object that holds a value, alone or in a list. */
function statementOf(path: Path): Path {
  return path.slice(0, /^\d+$/.test(path.at(-1) ?? '') ? -2 : -1);
}
