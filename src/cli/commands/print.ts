import { join } from 'node:path';
import { writeAtomically } from '../../files/write.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS, WRITE_FLAG } from '../flags.js';
import { jsonText, say, sayProblem, shortPath, writeData } from '../output.js';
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
    { flags: '--output-dir <folder>', description: 'write the deployable files and assets to this folder' },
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
  const { emitted, assets, packaged } = await compileTemplate(invocation, { assets: 'paths' });
  const record = async (file: string | undefined): Promise<void> => {
    if (file && assets.length > 0) (await import('../../files/assets/own-output.js')).recordOutput(file, assets);
  };
  if (outputDir !== undefined) {
    for (const asset of assets) {
      await asset.write(join(outputDir, asset.name));
      say(`wrote ${shortPath(join(outputDir, asset.name))}`);
    }
    if (packaged.namesBucket) {
      sayProblem('warning', {
        message: "these files name a stand-in bucket where the template uses an asset's .bucket, .uri or .url",
        hint: "'sfn package' uploads the assets, and prints a template with their real addresses",
      });
    }
    // The root goes last, so that it never names a child that is not there yet.
    for (const [name, text] of Object.entries(emitted.files).reverse()) {
      writeAtomically(join(outputDir, name), text);
      await record(join(outputDir, name));
      say(`wrote ${shortPath(join(outputDir, name))}`);
    }
    if (writeToFile === undefined) return;
  }
  const document = sparkleDump ? emitted.logical : emitted.document;
  const format = yaml && !invocation.flags.json ? (await import('../../files/print-yaml.js')).toYaml : jsonText;
  const text = format(document);
  writeData(emitted.finishText?.(text) ?? text, writeToFile);
  await record(writeToFile);
}
