import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { show } from '../dsl/definitions/options.js';
import { NUMBER } from '../providers/neutral/parameter-values.js';
import { type Place, type Problem, SparkleError } from '../support/errors.js';
import { fold, suggest } from '../support/names.js';
import { asTyped } from '../support/numerals.js';
import { asList, isMap, mapValues, type Path } from '../support/values.js';
import { callbackNames } from './callback-types.js';
import { moduleFrom } from './module-path.js';
import { mappingMap, pairMap, type Refuse, refusePrototypeKeys, tagMap } from './pairs.js';
import { ENTRY_KINDS, type PlainKind, SETTING_KINDS, type SettingKind, type Settings } from './settings.js';

type Kinds = Readonly<Record<string, SettingKind>>;

export const FORMAT_VERSION = 1;

const EXPECTED: Readonly<Record<PlainKind, string>> = {
  text: 'text',
  number: 'a number',
  boolean: 'true or false',
  protection: 'true, false or all',
  path: 'a path',
  list: 'a list of names',
  paths: 'a list of paths',
  packs: 'a list of packs',
};

/** Settings from a file's content: keys in one casing, kinds checked, paths made absolute from `folder`. */
export function checkSettings(content: unknown, folder: string, placeOf: (path: Path) => Place | undefined): Settings {
  if (content === null || content === undefined) return {};
  const problems: Problem[] = [];
  const refuse: Refuse = (path, message, hint) => problems.push({ message, place: placeOf(path), hint });
  if (!isMap(content)) refuse([], 'the configuration is not a map', 'write one `setting: value` a line');
  else refuseOtherFormats(content, refuse);
  refusePrototypeKeys(content, refuse);
  if (problems.length > 0) throw new SparkleError(problems);
  // `$schema` tells an editor where the JSON Schema is. It is not a setting.
  const { $schema: _, ...written } = content as Record<string, unknown>;
  const settings = section(written, SETTING_KINDS, folder, refuse);
  if (problems.length > 0) throw new SparkleError(problems);
  return settings;
}

/** A pack as `findPacks` takes it: a folder becomes absolute, and a module keeps its name. */
export function packFrom(folder: string, spec: string): string {
  return spec.startsWith('.') || (spec.includes('/') && existsSync(resolve(folder, spec)))
    ? resolve(folder, spec)
    : spec;
}

function refuseOtherFormats(content: Record<string, unknown>, refuse: Refuse): void {
  for (const [key, value] of Object.entries(content)) {
    if (fold(key) !== 'formatversion' || numberIn(value) === FORMAT_VERSION) continue;
    const hint =
      (numberIn(value) ?? 0) > FORMAT_VERSION ? 'upgrade sparkleformation' : `write ${key}: ${FORMAT_VERSION}`;
    refuse([key], `this sfn reads format version ${FORMAT_VERSION}, not ${numberIn(value) ?? show(value)}`, hint);
  }
}

function below(refuse: Refuse, key: string): Refuse {
  return (path, ...rest) => refuse([key, ...path], ...rest);
}

function section(content: unknown, kinds: Kinds, folder: string, refuse: Refuse): Record<string, unknown> {
  const names = Object.keys(kinds);
  const named = (folded: string): string | undefined => names.find((candidate) => fold(candidate) === folded);
  const settings: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(mapOf(content ?? {}, 'settings to values', refuse))) {
    const plain = named(fold(key).replace(/^parameter$/, 'parameters'));
    const name = plain ?? named(fold(key).replace(/^no/, ''));
    const kind = name && kinds[name];
    if (!name || !kind || (!plain && kind !== 'boolean' && kind !== 'protection'))
      refuse([key], `no setting named '${key}'`, suggest(key, names));
    else if (Object.hasOwn(settings, name)) refuse([key], `the setting '${key}' is given twice`, 'keep one spelling');
    // If it were ignored, a blank left by mistake would turn a rehearsal into a deployment.
    else if (name === 'location' && value === null)
      refuse([key], "the setting 'location' has no value", 'name one, or remove the line');
    else if (value !== null && value !== undefined) {
      const converted = convert(kind, key, value, folder, below(refuse, key));
      settings[name] = plain ? converted : !converted;
    }
  }
  return settings;
}

function mapOf(value: unknown, what: string, refuse: Refuse): Record<string, unknown> {
  if (isMap(value)) return value;
  refuse([], `this must be a map of ${what}`);
  return {};
}

function convert(kind: SettingKind, key: string, value: unknown, folder: string, refuse: Refuse): unknown {
  const each = (what: string, read: (item: unknown, refuse: Refuse) => unknown): unknown =>
    mapValues(mapOf(value, what, refuse), (item, name) => read(item, below(refuse, name)));
  const entries = (kinds: Kinds): unknown =>
    each('names to settings', (item, inner) => item !== false && section(item, kinds, folder, inner));
  switch (kind) {
    case 'pairs':
      return pairMap(value, refuse);
    case 'tags':
      return tagMap(value, refuse);
    case 'mappings':
      return mappingMap(value, refuse);
    case 'credentials':
      return mapValues(mapOf(value, 'settings to values', refuse), asTyped);
    case 'locations':
      return each('names to locations', (item, inner) => convert('credentials', key, item ?? {}, folder, inner));
    case 'callbacks':
      return callbacks(value, folder, refuse);
    case 'lookups':
      return each('names to functions or modules', (item, inner) =>
        typeof item === 'function' || (typeof item === 'string' && item !== '')
          ? moduleFrom(folder, item)
          : inner([], 'a lookup is a function or the path of a module'),
      );
    case 'stacks':
      return entries(ENTRY_KINDS);
    case 'variants':
      return entries(without(ENTRY_KINDS, 'environments'));
    case 'environments':
      return each('names to settings', (item, inner) =>
        section(item, without(SETTING_KINDS, 'environments', 'env'), folder, inner),
      );
    default:
      return (
        plainValue(kind, value, folder) ??
        refuse([], `the setting '${key}' takes ${EXPECTED[kind]}, not ${show(asTyped(value))}`)
      );
  }
}

function without(kinds: Kinds, ...names: string[]): Kinds {
  return Object.fromEntries(Object.entries(kinds).filter(([name]) => !names.includes(name)));
}

/** A number is as good as its text, as it was typed. */
function textIn(value: unknown): string | undefined {
  const typed = asTyped(value);
  return typeof typed === 'string' || typeof typed === 'number' ? String(typed) : undefined;
}

function numberIn(value: unknown): number | undefined {
  return NUMBER.test(textIn(value) ?? '') ? Number(value) : undefined;
}

function plainValue(kind: PlainKind, value: unknown, folder: string): unknown {
  if (kind === 'number') return numberIn(value);
  if (kind === 'boolean') return typeof value === 'boolean' ? value : undefined;
  if (kind === 'protection') return value === 'all' || typeof value === 'boolean' ? value : undefined;
  if (kind === 'text' || kind === 'path') {
    const text = textIn(value);
    return kind === 'path' && text !== undefined ? resolve(folder, text) : text;
  }
  const items = asList(value).map(textIn);
  if (!items.every((item) => item !== undefined)) return undefined;
  if (kind === 'list') return items;
  return items.map((item) => (kind === 'packs' ? packFrom(folder, item) : resolve(folder, item)));
}

/** A list in place of the map is a list of modules. */
function callbacks(value: unknown, folder: string, refuse: Refuse): Record<string, unknown[]> {
  const names = ['require', ...callbackNames()];
  const result: Record<string, unknown[]> = {};
  for (const [key, given] of Object.entries(isMap(value) ? value : { require: value })) {
    const name = names.find((candidate) => fold(candidate) === fold(key));
    const items = asList(given ?? undefined);
    const isSound = (item: unknown): boolean =>
      typeof item === 'string' || (typeof item === 'function' && name !== 'require');
    if (!name) refuse([key], `no callback named '${key}'`, suggest(key, names));
    else if (!items.every(isSound)) refuse([key], `the callback '${key}' takes a function or the path of a module`);
    else result[name] = [...(result[name] ?? []), ...items.map((item) => moduleFrom(folder, item))];
  }
  return result;
}
