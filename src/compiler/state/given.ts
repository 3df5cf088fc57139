import { type Place, type Problem, SparkleError } from '../../support/errors.js';
import { fold } from '../../support/names.js';
import { asList, isMap, mapValues, own } from '../../support/values.js';

/** The compile-time values that one source gives: the configuration, one of its stacks, or the flags. */
export interface CompileValues {
  readonly compileParameters?: Readonly<Record<string, unknown>>;
  readonly compileParametersFile?: string | readonly string[];
}

export interface GivenValue {
  /** As it was typed: `shards`, or `Child__shards`. */
  readonly name: string;
  readonly value: unknown;
  /** It is an error if no template declares the name. */
  readonly required: boolean;
  readonly place?: Place;
}

/** The values that have been given so far. Each one that is added beats those before it. */
export class GivenValues {
  readonly byKey = new Map<string, GivenValue>();

  constructor(private readonly warn: (problem: Problem) => void) {}

  /** These replace earlier values whole. */
  add(values: Iterable<readonly [string, unknown]>, required: boolean): void {
    for (const [name, value] of values) if (value !== undefined) this.byKey.set(keyOf(name), { name, value, required });
  }

  /** A file's maps are merged deeply into earlier ones. */
  async addFiles(files: CompileValues['compileParametersFile'], required: boolean): Promise<void> {
    for (const file of asList(files)) {
      const { keepUndecided, readDocument } = await import('../../files/document.js');
      const source = await readDocument(file);
      source.settleNumerals(keepUndecided);
      for (const warning of source.warnings) this.warn(warning);
      const values = source.value ?? {};
      if (!isMap(values)) {
        const message = 'a file of compile-time values is a map of names to values';
        throw new SparkleError({ message, place: source.placeOf([]), hint: 'write one `name: value` a line' });
      }
      if (Object.keys(values).length === 0)
        this.warn({ message: 'this file gives no compile-time value', place: { file } });
      for (const [name, value] of Object.entries(values)) {
        const [key, place] = [keyOf(name), source.placeOf([name])];
        if (value === null) this.warn({ message: `'${name}' is written with no value, which is ignored`, place });
        else this.byKey.set(key, { name, value: merged(this.byKey.get(key)?.value, value), required, place });
      }
    }
  }
}

/** The same for every spelling of a name. */
export function keyOf(name: string): string {
  return name.split('__').map(fold).join('/');
}

function merged(earlier: unknown, later: unknown): unknown {
  if (!isMap(earlier) || !isMap(later)) return later;
  return { ...earlier, ...mapValues(later, (value, key) => merged(own(earlier, key), value)) };
}
