import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import { loadProvider, PROVIDER_NAMES } from '../../providers/index.js';
import { init } from '../../tools/init/init.js';
import type { CommandSpec } from '../command.js';
import { paint, printable, say } from '../output.js';

export const command: CommandSpec = {
  arguments: '[folder]',
  summary: 'Start a project or a pack, overwriting nothing',
  flags: [
    { flags: '--provider <name>', description: "the sample template's provider", choices: PROVIDER_NAMES },
    { flags: '--pack', description: 'start a publishable pack' },
  ],
  examples: ['sfn init', 'sfn init infra --provider azure', 'sfn init sparkle-pack-team --pack'],
  standalone: true,
  async run({ args: [folder], flags, settings }): Promise<undefined> {
    const { written, kept, template } = await init(folder, { provider: settings.provider, pack: flags.pack === true });
    for (const path of written) say(`${paint('green', 'wrote')}  ${path}`);
    for (const path of kept) say(`${paint('yellow', 'kept')}   ${printable(path)}, which was already there`);
    say('\nNext:');
    if (folder !== undefined) say(`  cd ${printable(folder)}`);
    say(`  sfn print ${template}`);
    const { rehearsal, driver } = await loadProvider(settings.provider ?? DEFAULT_PROVIDER);
    if (rehearsal) say(`  sfn create demo --file ${template} --location local    a rehearsal: nothing is provisioned`);
    else say(driver ? `  sfn create demo --file ${template}` : `  sfn print ${template} --output-dir build`);
  },
};
