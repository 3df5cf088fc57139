// Masks the values that a cloud reports, by where secrets flow in the evaluated stack. A value that only looks like a
// secret is left alone. The text of known secrets is searched for only where a value's sources are unknown.

import { pathOf } from '../../providers/neutral/stack-paths.js';
import { dig, isMap, type Json, type Path } from '../../support/values.js';
import { dependenciesOf, isSecret, readable, splitAtMarks } from '../../values/marks.js';
import { MASK, type Secrets } from '../../values/secrets.js';
import { evaluatedPath, type ResolvedStack } from './resolved-stack.js';

export class Masker {
  /** A value is secret if it is so in any of the `versions`. */
  constructor(
    private readonly versions: readonly ResolvedStack[],
    private readonly secrets: Secrets,
  ) {}

  output(stack: string, name: string, value: Json): Json {
    const evaluatedForms = this.versions.flatMap(
      ({ outputs, resources }) => outputs.get(pathOf(evaluatedPath(resources, stack) ?? stack, name)) ?? [],
    );
    const [secret, ...others] = evaluatedForms.filter((output) => isSecret(output.value));
    if (secret) return others.every((other) => other.value === secret.value) ? masked(value, secret.value) : MASK;
    return this.searched(
      value,
      evaluatedForms.map((output) => output.value),
    );
  }

  /** The value at `keys` of the resource that has these evaluated bodies. `isForeign`: it was set outside the stack. */
  property(bodies: readonly (Json | undefined)[], keys: Path, value: Json, isForeign: boolean = false): Json {
    if (bodies.some((body) => holdsSecret(body, keys))) return MASK;
    const evaluatedForms = bodies.flatMap((body) =>
      [dig(body, keys)].filter((evaluatedForm) => evaluatedForm !== undefined),
    );
    return this.searched(value, evaluatedForms, isForeign);
  }

  /** A resource that takes a secret may repeat it in an attribute, and so may all that refer to that resource. */
  private searched(value: Json, evaluatedForms: Json[], isForeign: boolean = false): Json {
    if (this.secrets.isEmpty) return value;
    const sources = [...evaluatedForms];
    const paths = new Set(dependenciesOf(evaluatedForms));
    let isSeen = !isForeign && evaluatedForms.length > 0 && this.versions.every(({ isEvaluated }) => isEvaluated);
    for (const path of paths) {
      const bodies = this.versions.flatMap(({ resources }) => resources.get(path)?.body ?? []);
      if (bodies.length === 0 || isSecret(bodies)) isSeen = false;
      sources.push(...bodies);
      for (const further of dependenciesOf(bodies)) paths.add(further);
    }
    return isSeen ? value : this.secrets.notFoundIn(readable(sources)).hide(value);
  }
}

/** Whether a secret goes into the value at a path, or into a text or a choice that the path leads through. */
export function holdsSecret(body: Json | undefined, keys: Path): boolean {
  const depth = keys.findIndex((_, at) => dig(body, keys.slice(0, at + 1)) === undefined);
  const nearest = dig(body, depth < 0 ? keys : keys.slice(0, depth));
  const isContainer = Array.isArray(nearest) || (isMap(nearest) && (depth < 2 || Object.keys(nearest).length !== 1));
  return (depth < 0 || !isContainer) && isSecret(nearest);
}

/** A value with all that lies between the first and the last secret of its evaluated form masked. */
function masked(value: Json, evaluatedForm: Json): Json {
  if (typeof value !== 'string' || typeof evaluatedForm !== 'string') return MASK;
  const parts = splitAtMarks(evaluatedForm);
  const [first, last] = [parts.findIndex(isSecret), parts.findLastIndex(isSecret)];
  const backwards = (text: string): string => text.split('').reverse().join('');
  const start = shortestMatch(value, parts.slice(0, first));
  const after = parts.slice(last + 1).reverse();
  const end = value.length - shortestMatch(backwards(value), after.map(backwards));
  return start <= end ? value.slice(0, start) + MASK + value.slice(end) : MASK;
}

/** The length of the shortest start of a text that fits these parts: known text and marks in turn. 0 if none does. */
function shortestMatch(text: string, parts: readonly string[]): number {
  let length = 0;
  for (const [at, known] of parts.filter((_, index) => index % 2 === 0).entries()) {
    const found = text.indexOf(known, length);
    if (found < 0 || (at === 0 && found > 0)) return 0;
    length = found + known.length;
  }
  return length;
}
