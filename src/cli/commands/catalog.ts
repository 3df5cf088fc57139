import { Project } from '../../compiler/project.js';
import { writeAtomically } from '../../files/write.js';
import { printable } from '../../support/printable.js';
import { textOfLines } from '../../support/text-layout.js';
import { searchCatalog } from '../../tools/catalog/catalog.js';
import { schemaDeclarations } from '../../tools/catalog/declarations.js';
import type { CommandSpec, Invocation } from '../command.js';
import { JSON_FLAG, PROJECT_FLAGS } from '../flags.js';
import { catalogLines } from '../inspect/catalog-text.js';
import { jsonText, say, shortPath, writeData } from '../output.js';
import { compileOptionsOf } from '../template.js';

export const command: CommandSpec = {
  arguments: '[words...]',
  summary: "Search the resource types and the packs' blocks",
  flags: [
    ...PROJECT_FLAGS.map((flag) => (flag.choices ? { ...flag, description: "only this provider's" } : flag)),
    { flags: '--types <file>', description: 'write TypeScript declarations for the types in resource_schemas' },
    JSON_FLAG,
  ],
  examples: [
    'sfn catalog',
    'sfn catalog queue',
    'sfn catalog AWS::SQS::Queue',
    'sfn catalog storage --provider azure',
    'sfn catalog --types schemas.d.ts',
  ],
  run: catalog,
};

async function catalog(invocation: Invocation): Promise<undefined> {
  const { args, flags, settings } = invocation;
  const project = new Project(compileOptionsOf(invocation));
  if (typeof flags.types === 'string') {
    writeAtomically(flags.types, await schemaDeclarations(project));
    say(`wrote ${flags.types}`);
    return;
  }
  const search = args.join(' ');
  const result = await searchCatalog(project, search, settings.provider);
  if (settings.json) {
    const blocks = result.blocks.map((block) => ({
      ...block,
      layers: block.layers.map((layer) => ({ ...layer, file: shortPath(layer.file) })),
    }));
    writeData(jsonText({ ...result, blocks }));
  } else if (result.blocks.length + result.types.length === 0) say(`no type or block matches '${printable(search)}'`);
  else writeData(textOfLines(catalogLines(result, search !== '' || flags.provider !== undefined)));
}
