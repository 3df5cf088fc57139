import { NESTING_MODES } from '../compiler/compile.js';
import { PROVIDER_NAMES } from '../providers/index.js';
import type { Flag } from './command.js';

/** On every command. */
export const COMMON_FLAGS: readonly Flag[] = [
  { flags: '-c, --config <file>', description: 'the configuration file, instead of the nearest one' },
  { flags: '--debug', description: 'show stack traces' },
];

export const JSON_FLAG: Flag = { flags: '--json', description: 'print JSON' };

export const WRITE_FLAG: Flag = {
  flags: '-w, --write-to-file <file>',
  description: 'write to this file, not to standard output',
};

/** Where templates and blocks are found. */
export const PROJECT_FLAGS: readonly Flag[] = [
  { flags: '-b, --base-directory <folder>', description: 'the folder that holds sparkleformation/' },
  { flags: '-s, --sparkle-pack <pack>', description: 'a pack, as a module or a folder; the last wins', repeat: true },
  { flags: '--provider <name>', description: 'the provider of a portable template', choices: PROVIDER_NAMES },
];

/** Which template is compiled, and how. */
export const TEMPLATE_FLAGS: readonly Flag[] = [
  { flags: '-f, --file <template>', description: "a template's name or path" },
  ...PROJECT_FLAGS,
  {
    flags: '-o, --compile-parameters <name:value>',
    description: "a compile-time value; a child's is Child__name",
    pairs: true,
  },
  {
    flags: '--compile-parameters-file <file>',
    description: 'a YAML or JSON file of compile-time values; the last wins',
    repeat: true,
  },
  { flags: '-a, --apply-nesting <mode>', description: "how children's parameters are filled", choices: NESTING_MODES },
  { flags: '-d, --defaults', description: 'take default values without asking' },
];
