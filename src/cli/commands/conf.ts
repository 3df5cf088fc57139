import { maskedSettings } from '../../config/masked.js';
import { toYaml } from '../../files/print-yaml.js';
import { printable } from '../../support/printable.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, PROJECT_FLAGS } from '../flags.js';
import { jsonText, say, shortPath, writeData } from '../output.js';
import { LOCATION_FLAGS } from '../stacks/flags.js';

export const command: CommandSpec = {
  summary: 'Show the settings in force, with secrets masked',
  flags: [...PROJECT_FLAGS, ...LOCATION_FLAGS, JSON_FLAG],
  examples: ['sfn conf', 'sfn conf --env production --json'],
  run: conf,
};

async function conf({ settings, configuration }: Invocation): Promise<undefined> {
  const { file } = configuration;
  const shown = maskedSettings({ ...settings, json: configuration.settings.json });
  say(file === undefined ? 'no configuration file was found' : `from ${printable(shortPath(file))}`);
  writeData(settings.json ? jsonText(shown) : toYaml(shown));
}
