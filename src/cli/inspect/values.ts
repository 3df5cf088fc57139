import type { Compilation } from '../../compiler/compilation.js';
import { readParametersFile } from '../../stacks/parameters/file.js';
import type { Written } from '../../stacks/parameters/lines.js';
import { readLookup } from '../../stacks/parameters/lookups/read.js';
import { spelledFor } from '../../stacks/parameters/numerals.js';
import type { Problem } from '../../support/errors.js';
import { fold } from '../../support/names.js';
import { parsePairs } from '../../support/pairs.js';
import { isMap, type Json, type JsonMap } from '../../support/values.js';
import { parameterDeclarations } from '../../tools/validate/given-values.js';
import { refuseUnknownParameters } from '../../tools/validate/validate.js';
import type { Invocation } from '../command.js';
import { sayProblem } from '../output.js';

/** The values of `--parameters-file` and `-m`, the last winning. With `--all`, a name need not be in every template. */
export async function typedValues(invocation: Invocation, compilation: Compilation): Promise<JsonMap> {
  const { flags, pairs, settings } = invocation;
  const declarations = parameterDeclarations(compilation.root, compilation.provider);
  const declared = [...declarations.keys()];
  const find = (typed: string): string | undefined =>
    declared.includes(typed) ? typed : declared.find((name) => fold(name) === fold(typed));
  const isDeclared = (name: string): boolean => find(name) !== undefined;
  const paths = (flags.parametersFile ?? []) as string[];
  const files = await Promise.all(paths.map((file) => readParametersFile(file, isDeclared)));
  if (!flags.all) for (const warning of files.flatMap(({ warnings }) => warnings)) sayProblem('warning', warning);
  /** A lookup is checked as far as that can be done without making it. */
  const knownValue = ({ name: typed, value: written, place }: Written): Json => {
    const name = find(typed) ?? typed;
    const slot = { name, info: compilation.provider.parameter(declarations.get(name) ?? {}) };
    const value = spelledFor(slot.info, written);
    const warn = (problem: Problem): void => sayProblem('warning', problem);
    const isLookup = isDeclared(name) && readLookup(value, { slot, lookups: settings.lookups, place, warn });
    return isLookup ? null : offline(value as Json);
  };
  const entries = [
    ...files
      .flatMap(({ values }) => values)
      .filter(({ value }) => value !== null && value !== undefined)
      .map((written) => [written.name, knownValue(written)] as const),
    ...parsePairs('--parameters', pairs.parameters ?? [], isDeclared),
  ];
  const values = Object.fromEntries(entries.map(([name, value]) => [find(name) ?? name, value]));
  if (!flags.all) refuseUnknownParameters(compilation, Object.keys(values));
  return values;
}

/** A value that comes from the environment or a vault is not read, and so is not known. */
function offline(value: Json): Json {
  if (!isMap(value)) return value;
  if (value.value !== undefined && Object.keys(value).length === 1) return value.value;
  return ['env', 'reference'].some((key) => Object.hasOwn(value, key)) ? null : value;
}
