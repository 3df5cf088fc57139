import { fold } from '../../support/names.js';
import { asTyped } from '../../support/numerals.js';
import { isMap, type Json, type JsonMap, type Path } from '../../support/values.js';

/** Keys that only tell what kind of file this is: an ARM parameters file, or what `sfn export` printed. */
const MARKERS = ['$schema', 'contentVersion', 'formatVersion'];

/** Where a file keeps its parameters, when it holds more than those. */
export interface Envelope {
  readonly at: Path;
  readonly map: JsonMap;
  /** The keys of `map`. */
  readonly parameters?: string;
  readonly tags?: string;
  /** The keys that ask for something that is not done. */
  readonly ignored: readonly string[];
}

/**
 * Recognises the files of CodePipeline, rain, Git sync, ARM and `sfn export`, and the AWS CLI's input and output.
 * Undefined for a plain map of values, in which `tags` or `parameters` may be the name of a parameter.
 */
export function envelopeOf(value: Json, isDeclared: (name: string) => boolean): Envelope | undefined {
  if (!isMap(value)) return undefined;
  const keys = Object.keys(value);
  const [described, ...more] = Array.isArray(value.Stacks) ? value.Stacks : [];
  if (keys.length === 1 && more.length === 0 && isMap(described) && described.StackName !== undefined) {
    return { at: ['Stacks', '0'], map: described, parameters: 'Parameters', ignored: [] };
  }
  const keyFor = (name: string): string | undefined =>
    keys.find((key) => fold(key) === name && typeof asTyped(value[key]) === 'object');
  const [parameters, tags] = [keyFor('parameters'), keyFor('tags') ?? keyFor('stacktags')];
  const found = { at: [], map: value, parameters };
  if (parameters && keys.some((key) => MARKERS.includes(key))) return { ...found, ignored: [] };

  const others = keys.filter((key) => key !== parameters && key !== tags);
  const isEnvelope = parameters
    ? keys.length === 1 || ![parameters, ...others].some(isDeclared)
    : keys.length > 0 && keys.every((key) => /^(Tags|StackPolicy)$/.test(key) && keyFor(fold(key)) && !isDeclared(key));
  if (!isEnvelope) return undefined;
  // The template and the stack's name are given to every command anyway.
  const isExpected = (key: string): boolean => /^(template|stackname$)/.test(fold(key));
  const isEmpty = (item: Json | undefined): boolean => typeof item === 'object' && Object.keys(item ?? {}).length === 0;
  return { ...found, tags, ignored: others.filter((key) => !isExpected(key) && !isEmpty(value[key])) };
}
