import { recordOutput } from '../../files/assets/own-output.js';
import { packageTemplate } from '../../stacks/assets/package.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS, WRITE_FLAG } from '../flags.js';
import { writeData } from '../output.js';
import { dataText } from '../stacks/change.js';
import { BUCKET_FLAGS, LOCATION_FLAGS, stackOptionsOf } from '../stacks/flags.js';
import { sayNote, Terminal } from '../stacks/terminal.js';
import { templateOf } from '../template.js';

export const command: CommandSpec = {
  arguments: '[template]',
  summary: "Upload a template's assets and children, and print the template that refers to them",
  flags: [
    ...TEMPLATE_FLAGS,
    ...LOCATION_FLAGS,
    ...BUCKET_FLAGS,
    JSON_FLAG,
    { flags: '--yaml', description: 'print YAML' },
    WRITE_FLAG,
  ],
  examples: ['sfn package api --location production', 'sfn package template.yaml -N my-bucket --yaml -w packaged.yaml'],
  run: runPackage,
};

async function runPackage(invocation: Invocation): Promise<undefined> {
  const file = templateOf(invocation);
  const terminal = new Terminal(invocation);
  const { document, assets } = await packageTemplate(terminal.session, file, stackOptionsOf(invocation));
  terminal.progress.stop();
  const skipped = assets.filter(({ uploaded }) => !uploaded).length;
  if (skipped > 0)
    sayNote(`the bucket already has ${skipped} of ${assets.length} ${assets.length === 1 ? 'file' : 'files'}`);
  const { writeToFile } = invocation.settings;
  writeData(await dataText(invocation, document), writeToFile);
  if (writeToFile) recordOutput(writeToFile, assets);
}
