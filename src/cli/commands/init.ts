import { addPacks } from '../../config/add-packs.js';
import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import { loadProvider, PROVIDER_NAMES } from '../../providers/index.js';
import { SparkleError } from '../../support/errors.js';
import { printable } from '../../support/printable.js';
import { init } from '../../tools/init/init.js';
import { SAMPLES, type Sample } from '../../tools/init/samples.js';
import type { CommandSpec } from '../command.js';
import { paint, say, sayProblem } from '../output.js';

export const command: CommandSpec = {
  arguments: '[folder]',
  summary: 'Start a project or a pack, overwriting nothing',
  flags: [
    { flags: '--provider <name>', description: "the sample template's provider", choices: PROVIDER_NAMES },
    { flags: '--pack', description: 'start a publishable pack' },
    {
      flags: '--sample <name>',
      description: 'start with a small working application, and install what it needs',
      choices: Object.keys(SAMPLES),
    },
  ],
  examples: [
    'sfn init',
    'sfn init shop --sample api',
    'sfn init infra --provider azure',
    'sfn init sparkle-pack-team --pack',
  ],
  standalone: true,
  async run({ args: [folder], flags, settings }): Promise<undefined> {
    const sample = flags.sample as string | undefined;
    const { written, kept, template } = await init(folder, {
      provider: settings.provider,
      pack: flags.pack === true,
      sample,
    });
    for (const path of written) say(`${paint('green', 'wrote')}  ${path}`);
    for (const path of kept) say(`${paint('yellow', 'kept')}   ${printable(path)}, which was already there`);
    if (sample) await install(folder, SAMPLES[sample] as Sample, written);
    say('\nNext:');
    if (folder !== undefined) say(`  cd ${printable(folder)}`);
    say(`  sfn print ${template}`);
    const { rehearsal, driver } = await loadProvider(settings.provider ?? DEFAULT_PROVIDER);
    if (sample) {
      say('  sfn bootstrap    once for each account and region');
      say(written.includes('.sfn') ? '  sfn deploy' : `  sfn create ${template} --file ${template}`);
    } else if (rehearsal)
      say(`  sfn create demo --file ${template} --location local    a rehearsal: nothing is provisioned`);
    else say(driver ? `  sfn create demo --file ${template}` : `  sfn print ${template} --output-dir build`);
  },
};

/** A new project names all that it needs, and can be deployed as it is. So for it, a failed install is only a warning. */
async function install(
  directory: string | undefined,
  { packs, packages }: Sample,
  written: readonly string[],
): Promise<void> {
  try {
    await addPacks(packs, { directory, packages, notify: say });
  } catch (error) {
    if (!(error instanceof SparkleError && written.includes('package.json') && written.includes('.sfn'))) throw error;
    for (const problem of error.problems) sayProblem('warning', problem);
    say('You can deploy now. To type-check the project, install its packages first.');
  }
}
