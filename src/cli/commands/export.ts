import { join } from 'node:path';
import { fileName } from '../../config/locations.js';
import { writeAtomically } from '../../files/write.js';
import { exportStack } from '../../stacks/operations/queries.js';
import { printable } from '../../support/printable.js';
import type { CommandSpec, Invocation } from '../command.js';
import { WRITE_FLAG } from '../flags.js';
import { jsonText, say, shortPath, writeData } from '../output.js';
import { dataText } from '../stacks/change.js';
import { QUERY_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { Terminal } from '../stacks/terminal.js';

export const command: CommandSpec = {
  arguments: '<stack>',
  summary: "Print a live stack's template and parameters",
  flags: [
    ...QUERY_FLAGS,
    { flags: '--yaml', description: 'print YAML' },
    WRITE_FLAG,
    { flags: '--output-dir <folder>', description: 'write its files and its parameters to this folder' },
  ],
  examples: ['sfn export app --yaml', 'sfn export app --output-dir backup'],
  run: exportCommand,
};

async function exportCommand(invocation: Invocation): Promise<undefined> {
  // The configuration's `write_to_file` and `output_dir` are for templates, which an export must not overwrite.
  const { outputDir, writeToFile } = invocation.flags as { outputDir?: string; writeToFile?: string };
  const { files, ...stack } = await exportStack(
    new Terminal(invocation).session,
    invocation.args[0] ?? '',
    stackOptionsOf(invocation),
  );
  if (outputDir !== undefined) {
    const { template: _, ...values } = stack;
    for (const [name, text] of Object.entries({ ...files, [`${stack.name}.parameters.json`]: jsonText(values) })) {
      // The names come from the cloud, and must not lead out of the folder.
      const file = join(outputDir, ...name.split('/').map(fileName));
      writeAtomically(file, text);
      say(`wrote ${printable(shortPath(file))}`);
    }
    if (writeToFile === undefined) return;
  }
  writeData(await dataText(invocation, stack), writeToFile);
}
