import type { Diagnostic } from '../../../support/errors.js';
import { isWithin, own, type Path } from '../../../support/values.js';
import type { StackView } from '../../contract/checks.js';
import {
  cycleError,
  dependenciesIn,
  dependencyCycles,
  didYouMean,
  exceededLimits,
} from '../../shared/check-helpers.js';
import { checkLimits } from '../emit/limits.js';
import { structsIn } from '../model/catalog/kinds.js';
import type { Catalog, ResourceSpec } from '../model/catalog/spec.js';

const CYCLE = 'F3004';
const UNKNOWN_PROPERTY = 'F3002';
const MISSING_PROPERTY = 'F3003';
const LIMITS = ['F0003', 'F0004', 'F0007', 'F0008', 'F0011', 'E1002'];

/** Tells each of the validator's findings once, and with the place and the remedy that it leaves out. */
export function enrichFindings(view: StackView, found: readonly Diagnostic[], catalog: Catalog): Diagnostic[] {
  const limits = exceededLimits(view.stack, (stack, context) => checkLimits(view.template, stack, context));
  const cycles = found.some(({ rule }) => rule === CYCLE) ? dependencyCycles(dependenciesIn(view, 'Resources')) : [];
  const replaced = [...(limits.length > 0 ? LIMITS : []), ...(cycles.length > 0 ? [CYCLE] : [])];
  const distinct = new Map(
    found.map((diagnostic) => [JSON.stringify([diagnostic.severity, diagnostic.message, diagnostic.path]), diagnostic]),
  );
  const kept = [...distinct.values()].flatMap((diagnostic) => {
    if (replaced.includes(diagnostic.rule)) return [];
    return diagnostic.rule === UNKNOWN_PROPERTY
      ? { ...diagnostic, hint: nearestProperty(view, diagnostic.path, catalog) ?? diagnostic.hint }
      : diagnostic;
  });
  const isMisspelt = ({ rule, path, message }: Diagnostic): boolean =>
    rule === MISSING_PROPERTY &&
    kept.some((other) => isWithin(other.path, path) && other.hint === `did you mean ${message.split(' ')[0]}?`);
  return [
    ...limits,
    ...cycles.map(({ names, path }) => cycleError(names, path)),
    ...kept.filter((diagnostic) => !isMisspelt(diagnostic)),
  ];
}

function nearestProperty({ resources }: StackView, [, id, , ...keys]: Path, catalog: Catalog): string | undefined {
  const spec = catalog.spec(resources.find(({ name }) => name === id)?.type ?? '');
  return (
    spec &&
    didYouMean(
      keys.at(-1) ?? '',
      keysAt(spec, keys.slice(0, -1)).filter((key) => key !== keys.at(-1)),
    )
  );
}

/** The keys of the structure at a path. Steps that name no property, such as indexes and functions, are passed over. */
function keysAt(spec: ResourceSpec, path: Path): string[] {
  const fields = path.reduce((held, key) => {
    const property = own(held, key);
    return property ? Object.assign({}, ...structsIn(property.kind).map((name) => own(spec.structs, name))) : held;
  }, spec.properties);
  return Object.keys(fields);
}
