import { pairsIn, type Refuse, refusePrototypeKeys } from '../../config/pairs.js';
import { readDocument } from '../../files/document.js';
import { type Place, type Problem, SparkleError } from '../../support/errors.js';
import { isMap, type Json, type Path } from '../../support/values.js';

export interface Written {
  readonly name: string;
  readonly value: unknown;
  readonly place?: Place;
}

/** Reads a map of values, the AWS CLI's list, an ARM parameters file, or what `sfn export` printed. */
export async function readParametersFile(file: string): Promise<Written[]> {
  const { value, placeOf } = await readDocument(file);
  const problems: Problem[] = [];
  const at = wrapperOf(value);
  const content = isMap(value) && at[0] ? value[at[0]] : value;
  const refuse: Refuse = (path, message, hint) => problems.push({ message, place: placeOf([...at, ...path]), hint });
  if (typeof content !== 'object')
    refuse([], 'a parameters file is a map of names to values', 'write one `Name: value` a line');
  refusePrototypeKeys(content, refuse);
  const pairs = problems.length === 0 ? pairsIn(content ?? {}, refuse) : [];
  if (problems.length > 0) throw new SparkleError(problems);
  return pairs.map(({ name, value, path }) => ({ name, value, place: placeOf([...at, ...path]) }));
}

function wrapperOf(value: Json): Path {
  if (!isMap(value)) return [];
  const marked = ['$schema', 'contentVersion', 'formatVersion'].some((key) => Object.hasOwn(value, key));
  const key = ['parameters', 'Parameters'].find((each) => typeof value[each] === 'object');
  return key && (marked || Object.keys(value).length === 1) ? [key] : [];
}
