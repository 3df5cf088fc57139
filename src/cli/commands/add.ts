import { relative } from 'node:path';
import { addPacks } from '../../config/add-packs.js';
import { printable } from '../../support/printable.js';
import type { CommandSpec } from '../command.js';
import { paint, say } from '../output.js';

export const command: CommandSpec = {
  arguments: '<packs...>',
  summary: "Install packs with the project's package manager, and list them in the configuration",
  flags: [],
  examples: ['sfn add aws guardrails', 'sfn add @acme/sparkle-pack-team@2', 'sfn add ./team'],
  standalone: true,
  async run({ args, flags }): Promise<undefined> {
    const { file, packs } = await addPacks(args, { config: flags.config as string | undefined, notify: say });
    for (const pack of packs) say(`${paint('green', 'added')}  ${printable(`${pack} to ${relative('.', file)}`)}`);
  },
};
