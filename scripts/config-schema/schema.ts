// Makes the JSON Schema of `.sfn` from the tables that `sfn` checks a configuration with, and from their doc comments.
import { COMMANDS } from '../../src/cli/commands/index.js';
import { callbackNames } from '../../src/config/callback-types.js';
import { FORMAT_VERSION } from '../../src/config/check.js';
import { ENTRY_KINDS, SETTING_KINDS, type SettingKind } from '../../src/config/settings.js';
import { DEFAULT_PROVIDER } from '../../src/dsl/definitions/definitions.js';
import { packagePath } from '../../src/files/package-root.js';
import { fold } from '../../src/support/names.js';
import type { JsonMap } from '../../src/support/values.js';
import { sourceModule } from '../source-module.js';
import { descendants, keyOf } from '../syntax-tree.js';
import { type Key, mapOf, mapWith, ref } from './keys.js';
import { locationDefinitions } from './locations.js';

const SCALARS = ['string', 'number', 'boolean', 'null'];
const TEXT = { type: ['string', 'number', 'null'] };
/** A list of one may be written as that one. */
const TEXTS = { type: ['string', 'number', 'array', 'null'], items: { type: ['string', 'number'] } };

/** The same where a number is no name. */
const NAMES = { type: ['string', 'array'], items: { type: 'string' } };

/** A map, a `Name:value` text, or a list of either. */
function pairs(value: JsonMap): JsonMap {
  const pair = { type: ['object', 'string'], pattern: '^[^:=]+[:=]' };
  return { ...pair, type: [...pair.type, 'array', 'null'], additionalProperties: value, items: pair };
}

/** The values that each kind of setting takes. A key with no value is ignored, so each may be `null`. */
const KINDS: Readonly<Record<Exclude<SettingKind, 'locations'>, JsonMap>> = {
  text: TEXT,
  path: TEXT,
  number: { type: ['number', 'string', 'null'], pattern: '^\\d+(\\.0+)?$' },
  boolean: { type: ['boolean', 'null'] },
  protection: { enum: [true, false, 'all', null] },
  list: TEXTS,
  paths: TEXTS,
  packs: TEXTS,
  pairs: pairs({}),
  tags: pairs({ type: SCALARS }),
  mappings: pairs(NAMES),
  credentials: { type: ['object', 'null'] },
  callbacks: {
    ...mapWith(
      ['require', ...callbackNames()].map((name) => ({ name, value: { ...NAMES, type: [...NAMES.type, 'null'] } })),
    ),
    ...NAMES,
    type: ['object', ...NAMES.type, 'null'],
  },
  lookups: mapOf({ type: 'string', minLength: 1 }),
  stacks: mapOf({ anyOf: [ref('stack'), { const: false }] }),
  variants: mapOf({ anyOf: [ref('stackVariant'), { const: false }] }),
  environments: mapOf(ref('environment')),
};

/** The settings that take fewer values than their kind does. */
const NARROWER: Readonly<Record<string, JsonMap>> = {
  formatVersion: { enum: [FORMAT_VERSION, String(FORMAT_VERSION)] },
  location: { type: ['string', 'number'] },
};

/** The doc comment of each setting in these interfaces. */
function descriptionsIn(...interfaces: string[]): Map<string, string> {
  const module = sourceModule(packagePath('src/config/settings.ts'));
  const members = interfaces
    .flatMap((name) => [...descendants(module.find(name)?.node ?? {})])
    .filter(({ type }) => type === 'TSPropertySignature');
  return new Map(members.map((member) => [keyOf(member), module.docOf(member).text.replace(/\s+/g, ' ')]));
}

/** The choices of each flag that has some, by the flag's folded name. */
async function flagChoices(): Promise<Map<string, readonly string[]>> {
  const commands = await Promise.all(Object.values(COMMANDS).map(async (load) => (await load()).command));
  const flags = commands.flatMap((command) => command.flags);
  return new Map(
    flags.flatMap(({ flags, choices }) => (choices ? [[fold(/--\S+/.exec(flags)?.[0] ?? ''), choices]] : [])),
  );
}

export async function configurationSchema(): Promise<JsonMap> {
  const choices = await flagChoices();
  const [topLevel, inStack] = ['Settings', 'StackEntry'].map((name) => descriptionsIn('StackSettings', name));

  function section(kinds: Readonly<Record<string, SettingKind>>, ...omitted: string[]): JsonMap {
    const entries = Object.entries(kinds).filter(([name]) => !omitted.includes(name));
    const keys = entries.map(([name, kind]): Key => {
      const allowed = choices.get(fold(name));
      return {
        name,
        aliases:
          kind === 'boolean' || kind === 'protection' ? [`no${name}`] : name === 'parameters' ? ['parameter'] : [],
        description: (kinds === ENTRY_KINDS ? inStack : topLevel)?.get(name),
        value: NARROWER[name] ?? (allowed ? { enum: [...allowed, null] } : ref(kind)),
      };
    });
    return mapWith(keys, kinds === SETTING_KINDS && omitted.length === 0 ? { '^\\$schema$': {} } : {});
  }

  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'The configuration of sfn',
    ...section(SETTING_KINDS),
    definitions: {
      ...KINDS,
      ...(await locationDefinitions(DEFAULT_PROVIDER, (name) => topLevel?.get(name) ?? '')),
      stack: section(ENTRY_KINDS),
      stackVariant: section(ENTRY_KINDS, 'environments'),
      environment: section(SETTING_KINDS, 'environments', 'env'),
      environmentValue: {
        type: 'object',
        properties: { env: { description: 'The environment variable that holds the value.', type: 'string' } },
        required: ['env'],
        additionalProperties: false,
      },
      locationValue: { anyOf: [{ type: SCALARS }, ref('environmentValue')] },
    },
  };
}
