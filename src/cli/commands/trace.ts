import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '../../support/errors.js';
import { textOfLines } from '../../support/text-layout.js';
import { layersOf } from '../../tools/trace/layers.js';
import { traceCompilation } from '../../tools/trace/trace.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS, WRITE_FLAG } from '../flags.js';
import { layerLines, writeLines } from '../inspect/trace-text.js';
import { jsonText, shortPath, writeData } from '../output.js';
import { compileTemplate } from '../template.js';

export const command: CommandSpec = {
  arguments: '[template] [path]',
  summary: 'Show which layer wrote a value, or all the layers that ran',
  flags: [...TEMPLATE_FLAGS, JSON_FLAG, WRITE_FLAG],
  examples: [
    'sfn trace jobs',
    'sfn trace jobs Resources.JobsSqsQueue.Properties.VisibilityTimeout',
    'sfn trace --file infrastructure Network/Outputs --json',
  ],
  run: trace,
};

async function trace(invocation: Invocation): Promise<undefined> {
  const { args, flags, settings } = invocation;
  const skipped = flags.file === undefined ? 1 : 0;
  const [path, extra] = args.slice(skipped);
  if (extra !== undefined)
    throw new UsageError({ message: `two paths were given: '${path}' and '${extra}'`, hint: 'give one' });
  const compilation = await compileTemplate({ ...invocation, args: args.slice(0, skipped) }, { trace: true });
  const file = flags.writeToFile as string | undefined;

  if (settings.json) {
    const values = (await traceCompilation(compilation, path)).map((value) => ({
      ...value,
      writes: value.writes.map((write) => ({ ...write, file: write.file && shortPath(write.file) })),
    }));
    writeData(jsonText(values), file);
    return;
  }
  const lines =
    path === undefined ? layerLines(layersOf(compilation.root)) : writeLines(await traceCompilation(compilation, path));
  const text = textOfLines(lines);
  writeData(file === undefined ? text : stripVTControlCharacters(text), file);
}
