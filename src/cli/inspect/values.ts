import type { Compilation } from '../../compiler/compilation.js';
import { readParametersFile } from '../../stacks/parameters/file.js';
import { fold } from '../../support/names.js';
import { parsePairs } from '../../support/pairs.js';
import { isMap, type Json, type JsonMap } from '../../support/values.js';
import { parameterNames } from '../../tools/validate/given-values.js';
import { refuseUnknownParameters } from '../../tools/validate/validate.js';
import type { Invocation } from '../command.js';
import { sayProblem } from '../output.js';

/** The values of `--parameters-file` and `-m`, the last winning. With `--all`, a name need not be in every template. */
export async function typedValues({ flags, pairs }: Invocation, compilation: Compilation): Promise<JsonMap> {
  const declared = parameterNames(compilation.root, compilation.provider);
  const find = (typed: string): string | undefined =>
    declared.includes(typed) ? typed : declared.find((name) => fold(name) === fold(typed));
  const isDeclared = (name: string): boolean => find(name) !== undefined;
  const paths = (flags.parametersFile ?? []) as string[];
  const files = await Promise.all(paths.map((file) => readParametersFile(file, isDeclared)));
  if (!flags.all) for (const warning of files.flatMap(({ warnings }) => warnings)) sayProblem('warning', warning);
  const entries = [
    ...files
      .flatMap(({ values }) => values)
      .filter(({ value }) => value !== null && value !== undefined)
      .map(({ name, value }) => [name, offline(value as Json)] as const),
    ...parsePairs('--parameters', pairs.parameters ?? [], isDeclared),
  ];
  const values = Object.fromEntries(entries.map(([name, value]) => [find(name) ?? name, value]));
  if (!flags.all) refuseUnknownParameters(compilation, Object.keys(values));
  return values;
}

/** A value that comes from the environment, a lookup or a vault is not read, and so is not known. */
function offline(value: Json): Json {
  if (!isMap(value)) return value;
  if (value.value !== undefined && Object.keys(value).length === 1) return value.value;
  return ['env', 'lookup', 'reference'].some((key) => Object.hasOwn(value, key)) ? null : value;
}
