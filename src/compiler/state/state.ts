import type { CompileParameter } from '../../dsl/definitions/compile-parameter.js';
import { placeOf } from '../../packs/rainbow.js';
import type { RankedTemplate } from '../../packs/template-file.js';
import { type Place, SparkleError } from '../../support/errors.js';
import { inAscii } from '../../support/escapes.js';
import { fold, suggest } from '../../support/names.js';
import { isMap, mapValues } from '../../support/values.js';

/** The output that records compile-time values, for the next update to read. */
export const COMPILE_STATE = 'CompileState';

export interface Declared {
  readonly name: string;
  readonly declaration: CompileParameter;
  readonly place: () => Place;
}

/** The declarations of a template and all that it builds on, by folded name. Later ones merge onto earlier ones. */
export function declaredBy(lineage: readonly RankedTemplate[]): Map<string, Declared> {
  const declared = new Map<string, Declared>();
  for (const template of lineage) {
    for (const [name, declaration] of Object.entries(template.definition.compileParameters ?? {})) {
      const earlier = declared.get(fold(name));
      declared.set(fold(name), {
        name: earlier?.name ?? name,
        declaration: { ...earlier?.declaration, ...declaration },
        place: () => placeOf(template),
      });
    }
  }
  return declared;
}

/** The compile-time values of one template. */
export class State {
  constructor(
    private readonly declared: ReadonlyMap<string, Declared>,
    private readonly values: ReadonlyMap<string, unknown>,
  ) {}

  get(name: string): unknown {
    const value = this.values.get(fold(name));
    if (value !== undefined) return copyOf(value);
    throw new SparkleError({
      message: `no compile-time parameter named '${name}'`,
      hint:
        suggest(
          name,
          [...this.declared.values()].map((item) => item.name),
        ) ?? "declare it in the template's compileParameters",
    });
  }

  /** Compact JSON with sorted keys, or undefined if there is nothing to record. */
  recorded(): string | undefined {
    const simple = [...this.declared].filter(([, { declaration }]) => declaration.type !== 'complex');
    if (simple.length === 0) return undefined;
    simple.sort(([, a], [, b]) => (a.name < b.name ? -1 : 1));
    const members = simple.map(([key, { name }]) => `${JSON.stringify(name)}:${JSON.stringify(this.values.get(key))}`);
    // CloudFormation gives back `?` for any letter outside ASCII, which the next update would take for the value.
    return inAscii(`{${members.join(',')}}`);
  }
}

/** Copies a value, so that a template which mutates it changes neither the recorded state nor a shared default. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  return isMap(value) ? mapValues(value, copyOf) : value;
}
