import { join } from 'node:path';
import { writeAtomically } from '../../files/write.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS, WRITE_FLAG } from '../flags.js';
import { jsonText, say, shortPath, writeData } from '../output.js';
import { compileTemplate } from '../template.js';

export const command: CommandSpec = {
  arguments: '[template]',
  summary: 'Compile a template and print it',
  flags: [
    ...TEMPLATE_FLAGS,
    JSON_FLAG,
    { flags: '--yaml', description: 'print YAML' },
    { flags: '--sparkle-dump', description: 'print the logical form' },
    WRITE_FLAG,
    { flags: '--output-dir <folder>', description: 'write the deployable files to this folder' },
    { flags: '--watch', description: 'print again whenever a source file changes' },
  ],
  examples: [
    'sfn print network',
    'sfn print --file jobs -o shards:4 --yaml',
    'sfn print infrastructure --output-dir build',
  ],
  run: async (invocation) =>
    invocation.flags.watch ? (await import('../watch.js')).watch(invocation, command, print) : print(invocation),
};

async function print(invocation: Invocation): Promise<undefined> {
  const { outputDir, writeToFile, sparkleDump, yaml } = invocation.settings;
  const { emitted } = await compileTemplate(invocation);
  if (outputDir !== undefined) {
    // The root goes last, so that it never names a child that is not there yet.
    for (const [name, text] of Object.entries(emitted.files).reverse()) {
      writeAtomically(join(outputDir, name), text);
      say(`wrote ${shortPath(join(outputDir, name))}`);
    }
    if (writeToFile === undefined) return;
  }
  const document = sparkleDump ? emitted.logical : emitted.document;
  const format = yaml && !invocation.flags.json ? (await import('../../files/print-yaml.js')).toYaml : jsonText;
  const text = format(document);
  writeData(emitted.finishText?.(text) ?? text, writeToFile);
}
