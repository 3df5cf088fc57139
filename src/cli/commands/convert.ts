import { lstatSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isSource, stemOf } from '../../files/listing.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import { printable } from '../../support/printable.js';
import { convert } from '../../tools/convert/api.js';
import type { CommandSpec, Invocation } from '../command.js';
import { PROJECT_FLAGS, WRITE_FLAG } from '../flags.js';
import { isInteractive, jsonText, say, sayProblem, shortPath, writeData } from '../output.js';
import { LOCATION_FLAGS } from '../stacks/flags.js';

export const command: CommandSpec = {
  arguments: '[file]',
  summary: 'Convert a CloudFormation, SAM or ARM template to TypeScript',
  flags: [
    { flags: '-f, --file <file>', description: 'the JSON or YAML template' },
    { flags: '--stack <name>', description: 'convert the template of this live stack' },
    ...LOCATION_FLAGS,
    WRITE_FLAG,
    { flags: '-y, --yes', alias: '--force', description: 'overwrite the file to write, if it exists' },
    ...PROJECT_FLAGS,
  ],
  examples: [
    'sfn convert legacy/network.yaml -w sparkleformation/network.ts',
    'sfn convert --stack shop -w sparkleformation/shop.ts',
  ],
  run,
};

async function run(invocation: Invocation): Promise<undefined> {
  // The configuration's `file`, `writeToFile` and `yes` are meant for other commands.
  const flags = invocation.flags as { file?: string; stack?: string; writeToFile?: string; yes?: boolean };
  const files = [...new Set([invocation.args[0], flags.file])];
  const [source, ...others] = [...files, flags.stack].filter((given) => given !== undefined);
  if (source === undefined || others.length > 0) {
    throw new UsageError({ message: 'convert takes one template', hint: 'write sfn convert FILE, or --stack NAME' });
  }
  const target = flags.writeToFile;
  if (target !== undefined) await checkTarget(target, flags.yes === true);
  const { baseDirectory, sparklePack, resourceSchemas } = invocation.settings;
  const text = flags.stack === undefined ? undefined : await liveTemplate(invocation, flags.stack);
  const options = { baseDirectory, sparklePack, resourceSchemas, text, outputFile: target };
  const { code, children, warnings } = await convert(source, options);
  for (const warning of warnings) sayProblem('warning', warning);
  const beside = Object.entries(children).map(([name, child]) => [join(dirname(target ?? '.'), name), child] as const);
  // Nothing is written until every file may be.
  for (const [file] of beside) await checkTarget(file, flags.yes === true);
  for (const [file, child] of beside) {
    writeData(child, file);
    say(printable(`wrote ${shortPath(file)}, a child`));
  }
  writeData(code, target);
  if (target === undefined) return;
  say(printable(`wrote ${shortPath(target)}, which prints the same template`));
  if (
    text === undefined &&
    dirname(resolve(source)) === dirname(resolve(target)) &&
    stemOf(source) === stemOf(target)
  ) {
    sayProblem('warning', {
      message: `${source} and ${target} are now two templates of one name`,
      hint: `remove ${source}, or move it to another folder`,
    });
  }
}

async function liveTemplate(invocation: Invocation, name: string): Promise<string> {
  const [{ Terminal }, { exportStack }] = await Promise.all([
    import('../stacks/terminal.js'),
    import('../../stacks/operations/queries.js'),
  ]);
  const { location, provider } = invocation.flags as { location?: string; provider?: string };
  return jsonText((await exportStack(new Terminal(invocation).session, name, { location, provider })).template);
}

async function checkTarget(file: string, overwrite: boolean): Promise<void> {
  if (!isSource(file)) {
    throw new UsageError({ message: `cannot write TypeScript to ${file}`, hint: 'give a name that ends in .ts' });
  }
  if (overwrite || !lstatSync(file, { throwIfNoEntry: false })) return;
  if (isInteractive() && (await (await import('../prompts.js')).confirm(`Overwrite ${file}?`))) return;
  throw new SparkleError({
    message: `${file} already exists`,
    hint: 'add --yes to overwrite it, or choose another name',
  });
}
