import { Project } from '../../compiler/project.js';
import { searchCatalog } from '../../tools/catalog/catalog.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, PROJECT_FLAGS } from '../flags.js';
import { catalogLines } from '../inspect/catalog-text.js';
import { jsonText, printable, say, shortPath, writeData } from '../output.js';
import { textOfLines } from '../stacks/text.js';
import { compileOptionsOf } from '../template.js';

export const command: CommandSpec = {
  arguments: '[words...]',
  summary: "Search the resource types and the packs' blocks",
  flags: [
    ...PROJECT_FLAGS.map((flag) => (flag.choices ? { ...flag, description: "only this provider's" } : flag)),
    JSON_FLAG,
  ],
  examples: ['sfn catalog', 'sfn catalog queue', 'sfn catalog AWS::SQS::Queue', 'sfn catalog storage --provider azure'],
  run: catalog,
};

async function catalog(invocation: Invocation): Promise<undefined> {
  const { args, flags, settings } = invocation;
  const search = args.join(' ');
  const result = await searchCatalog(new Project(compileOptionsOf(invocation)), search, settings.provider);
  if (settings.json) {
    const blocks = result.blocks.map((block) => ({
      ...block,
      layers: block.layers.map((layer) => ({ ...layer, file: shortPath(layer.file) })),
    }));
    writeData(jsonText({ ...result, blocks }));
  } else if (result.blocks.length + result.types.length === 0) say(`no type or block matches '${printable(search)}'`);
  else writeData(textOfLines(catalogLines(result, search !== '' || flags.provider !== undefined)));
}
