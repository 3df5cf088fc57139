import { basename } from 'node:path';
import { isTemplate, type TemplateDefinition } from '../dsl/definitions/definitions.js';
import { isDocument, isSource } from '../files/listing.js';
import { SparkleError } from '../support/errors.js';
import { isRubyFile, rubyFileError } from '../support/ruby.js';
import type { ModuleGraph } from './modules/graph.js';
import type { Ranked } from './rainbow.js';
import { type TemplateFile, templateKey } from './template-index.js';

export type RankedTemplate = Ranked<TemplateDefinition>;

/** Makes a template of a JSON or YAML file. Gives undefined if it holds something else. */
export type DocumentImporter = (file: string) => Promise<TemplateDefinition | undefined>;

/** The templates in a file: one for each provider, or none. */
export async function templatesIn(
  item: TemplateFile,
  modules: ModuleGraph,
  importDocument: DocumentImporter,
): Promise<RankedTemplate[]> {
  const ranked = (definitions: readonly TemplateDefinition[]): RankedTemplate[] =>
    definitions.map((definition) => ({ ...item, definition }));
  if (isDocument(item.file)) return ranked([await importDocument(item.file)].filter(isTemplate));
  if (!isSource(item.file)) return [];

  const exported = await modules.load(item.file);
  const main = isTemplate(exported.default) ? exported.default : undefined;
  const all = [...new Set(Object.values(exported).filter(isTemplate))];
  const agreeing = all.filter(
    ({ name }) => name === undefined || `/${templateKey(item.name)}`.endsWith(`/${templateKey(name)}`),
  );
  const stray = main ?? (agreeing.length === 0 ? all[0] : undefined);
  if (stray && !agreeing.includes(stray)) {
    throw new SparkleError({
      message: `the template is declared as '${stray.name}', but its file names it '${item.name}'`,
      place: stray.place() ?? { file: item.file },
      hint: 'templates are found by file name: make the two agree, or leave the declared name out',
    });
  }
  return ranked(agreeing.filter((definition) => definition === main || definition.provider !== main?.provider));
}

/** The error for a file that holds no template. */
export function notATemplate(file: string): SparkleError {
  const name = basename(file);
  const place = { file };
  if (isSource(file)) {
    return new SparkleError({
      message: `${name} exports no template`,
      place,
      hint: 'write export default template((t) => { … })',
    });
  }
  if (isRubyFile(file)) return rubyFileError(file);
  if (isDocument(file)) {
    return new SparkleError({
      message: `${name} is not a template of any known provider`,
      place,
      hint: 'a CloudFormation template has Resources; an ARM template has a deploymentTemplate $schema',
    });
  }
  return new SparkleError({
    message: `${name} has no known template extension`,
    place,
    hint: 'rename it to end in .ts, .js, .json, .yaml, .yml or .template',
  });
}
