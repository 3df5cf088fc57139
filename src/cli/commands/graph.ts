import { extname } from 'node:path';
import { UsageError } from '../../support/errors.js';
import { own } from '../../support/values.js';
import type { Graph } from '../../tools/graph/graph.js';
import { graphCompilation } from '../../tools/graph/graph.js';
import { GRAPH_FORMATS, type GraphFormat, renderGraph } from '../../tools/graph/render.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, TEMPLATE_FLAGS, WRITE_FLAG } from '../flags.js';
import { jsonText, writeData } from '../output.js';
import { compileTemplate } from '../template.js';

const BY_EXTENSION: Readonly<Record<string, GraphFormat | 'json'>> = {
  '.mmd': 'mermaid',
  '.dot': 'dot',
  '.gv': 'dot',
  '.svg': 'svg',
  '.html': 'html',
  '.htm': 'html',
  '.json': 'json',
};

export const command: CommandSpec = {
  arguments: '[template]',
  summary: 'Draw the dependencies of resources and the wiring of stacks',
  flags: [
    ...TEMPLATE_FLAGS,
    { flags: '--stacks', description: "draw the configuration's stacks, and the values that pass between them" },
    { flags: '--format <format>', description: "Mermaid, unless the file's extension tells", choices: GRAPH_FORMATS },
    JSON_FLAG,
    WRITE_FLAG,
  ],
  examples: [
    'sfn graph network',
    'sfn graph infrastructure -w graph.html',
    'sfn graph infrastructure --format dot',
    'sfn graph --stacks -w stacks.svg',
  ],
  run: graph,
};

async function graph(invocation: Invocation): Promise<undefined> {
  const format = formatOf(invocation);
  const drawn = await (invocation.flags.stacks
    ? graphOfSet(invocation)
    : graphCompilation(await compileTemplate(invocation)));
  writeData(
    format === 'json' ? jsonText(drawn) : await renderGraph(drawn, format),
    invocation.flags.writeToFile as string | undefined,
  );
}

async function graphOfSet(invocation: Invocation): Promise<Graph> {
  if (invocation.args.length > 0 || invocation.flags.file !== undefined) {
    throw new UsageError({ message: 'graph takes either a template or --stacks', hint: 'write sfn graph --stacks' });
  }
  const [{ Terminal }, { graphStacks }] = await Promise.all([
    import('../stacks/terminal.js'),
    import('../../stacks/deploy/graph.js'),
  ]);
  return graphStacks(new Terminal(invocation).session);
}

function formatOf({ flags, settings }: Invocation): GraphFormat | 'json' {
  if (flags.json && flags.format)
    throw new UsageError({ message: '--json and --format were both given', hint: 'give one' });
  const chosen = flags.json ? 'json' : (flags.format as GraphFormat | undefined);
  const extension = extname(String(flags.writeToFile ?? '')).toLowerCase();
  if (!chosen && /^\.(png|jpe?g|pdf|gif)$/.test(extension)) {
    throw new UsageError({ message: `a graph cannot be written as ${extension}`, hint: 'write a .svg or .html file' });
  }
  return chosen ?? own(BY_EXTENSION, extension) ?? (settings.json ? 'json' : 'mermaid');
}
