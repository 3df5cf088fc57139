import { basename } from 'node:path';
import { pairsIn, type Refuse, refusePrototypeKeys, tagMap } from '../../config/pairs.js';
import { keepUndecided, parseDocument, type SourceDocument } from '../../files/document.js';
import { readText } from '../../files/text.js';
import { type Place, type Problem, SparkleError } from '../../support/errors.js';
import { fold } from '../../support/names.js';
import { isMap, type Json, type Path } from '../../support/values.js';
import { envelopeOf } from './envelope.js';
import { isAssignmentList, pairIn, readAssignments, type Written } from './lines.js';

export interface ParametersFile {
  readonly values: readonly Written[];
  /** The stack's tags, where the file has them beside its parameters. */
  readonly tags: Readonly<Record<string, string>>;
  readonly warnings: readonly Problem[];
}

type IsDeclared = (name: string) => boolean;

/** Reads a parameters file in any of the forms that docs/stacks/parameter-files.md lists. */
export async function readParametersFile(file: string, isDeclared: IsDeclared = () => false): Promise<ParametersFile> {
  const text = readText(file);
  const { values, tags, warnings } = isAssignmentList(text)
    ? { values: readAssignments(text, file, isDeclared), tags: {}, warnings: [] }
    : readData(await parseDocument(text, file), isDeclared);
  const empty = { message: `${basename(file)} gives no parameter a value`, place: { file } };
  return { values, tags, warnings: [...warnings, ...(values.length === 0 ? [empty] : repeatedNames(values))] };
}

function readData(source: SourceDocument, isDeclared: IsDeclared): ParametersFile {
  source.settleNumerals(keepUndecided);
  const { value, placeOf, warnings } = source;
  const problems: Problem[] = [];
  const refuseAt =
    (at: Path): Refuse =>
    (path, message, hint) =>
      problems.push({ message, place: placeOf([...at, ...path]), hint });
  const envelope = envelopeOf(value, isDeclared);
  const part = (key: string | undefined): [content: Json, at: Path] =>
    envelope && key !== undefined ? [inCommonForm(envelope.map[key] ?? {}), [...envelope.at, key]] : [{}, []];
  const [content, at] = envelope ? part(envelope.parameters) : [inCommonForm(value ?? {}), []];
  const [tagContent, tagsAt] = part(envelope?.tags);

  if (typeof content !== 'object') {
    refuseAt(at)([], 'a parameters file is a map of names to values', 'write one `Name: value` or `Name=value` a line');
  }
  refusePrototypeKeys(value, refuseAt([]));
  const pairs = problems.length === 0 ? pairsIn(content, refuseAt(at)) : [];
  const tags = tagMap(tagContent, refuseAt(tagsAt));
  if (problems.length > 0) throw new SparkleError(problems);
  const ignored = (envelope?.ignored ?? []).map((key) => ignoredKey(key, placeOf([key])));
  return {
    values: pairs.map(({ name, value, path }) => ({
      name,
      value: withoutMetadata(value),
      place: placeOf([...at, ...path]),
    })),
    tags,
    warnings: [...warnings, ...ignored],
  };
}

/** Respells the items of a list, such as `{ name, value }`, as `pairsIn` knows them. */
function inCommonForm(content: Json): Json {
  if (!Array.isArray(content)) return content;
  return content.map((item): Json => {
    const shorthand = typeof item === 'string' && item.startsWith('ParameterKey=') ? pairIn(item) : undefined;
    if (shorthand) return { Key: shorthand[0], Value: shorthand[1] };
    if (!isMap(item)) return item;
    const fields = new Map(Object.entries(item).map(([key, field]) => [fold(key), field]));
    const name = fields.get('parameterkey') ?? fields.get('parametername') ?? fields.get('key') ?? fields.get('name');
    const value = fields.has('parametervalue') ? fields.get('parametervalue') : fields.get('value');
    if (typeof name !== 'string') return item;
    if (String(fields.get('usepreviousvalue')) === 'true' && (value ?? '') === '') return {};
    return value === undefined ? item : { Key: name, Value: value };
  });
}

/** ARM allows a note beside each value. */
function withoutMetadata(value: unknown): unknown {
  return isMap(value) && Object.keys(value).sort().join() === 'metadata,value' && isMap(value.metadata)
    ? { value: value.value }
    : value;
}

function ignoredKey(key: string, place: Place): Problem {
  if (fold(key).startsWith('stackpolicy')) {
    const hint = "to protect a resource, give it a policy in the template, such as policy = { deny: 'Replace' }";
    return { message: `the ${key} of a parameters file is not applied`, place, hint };
  }
  const hint = 'only the parameters and the tags are read';
  return { message: `'${key}' in a parameters file is ignored`, place, hint };
}

/** A list may give one name twice, which the reader of JSON and YAML cannot see. */
function repeatedNames(values: readonly Written[]): Problem[] {
  const places = new Map<string, Place | undefined>();
  return values.flatMap(({ name, place }) => {
    const earlier = places.get(name);
    places.set(name, place);
    return earlier ? { message: `'${name}' is given twice, and the last counts`, place, related: [earlier] } : [];
  });
}
