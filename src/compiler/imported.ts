import { type NodeHandler, nodeOf } from '../dsl/builder/node.js';
import { currentLayer } from '../dsl/builder/scope.js';
import { type TemplateDefinition, template } from '../dsl/definitions/definitions.js';
import type { Layer, Origin } from '../dsl/origin.js';
import { parseDocument, type ReadOptions, type SourceDocument } from '../files/document.js';
import { readText } from '../files/text.js';
import type { Importer, TemplateTree } from '../providers/contract/importer.js';
import { PROVIDER_NAMES } from '../providers/index.js';
import type { Place } from '../support/errors.js';
import { asMap, isMap, type Path } from '../support/values.js';
import type { ImportedTemplate } from './compose/imported-parts.js';
import type { Project } from './project.js';

/** A JSON or YAML file that is a template in some cloud's own format. */
export interface Recognised {
  readonly provider: string;
  readonly importer: Importer;
  readonly source: SourceDocument;
  readonly tree: TemplateTree;
}

/** Finds the provider whose template a text is, and reads it as that provider does. Undefined if it is no template. */
export async function parseTemplate(text: string, file: string, project: Project): Promise<Recognised | undefined> {
  let first: { source: SourceDocument; options: ReadOptions | undefined } | undefined;
  for (const provider of PROVIDER_NAMES) {
    const importer = await (await project.provider(provider)).importer?.();
    if (!importer) continue;
    const options = importer.readOptions;
    // One reading is enough to tell whose template it is, since the options do not change the names of its sections.
    first ??= { source: await parseDocument(text, file, options), options };
    if (!isMap(first.source.value) || !importer.recognises(first.source.value)) continue;
    const isSettled = first.options === options || first.source.format === 'json';
    const source = isSettled ? first.source : await parseDocument(text, file, options);
    const whole = asMap(source.value);
    source.settleNumerals((numeral, path) => importer.settleNumeral(whole, numeral, path));
    const tree = importer.separateChildren?.(whole) ?? { whole, document: whole, children: new Map() };
    return { provider, importer, source, tree };
  }
  return undefined;
}

/** Makes a template of a JSON or YAML file, whose keys stay as written. Undefined if the file holds something else. */
export async function importTemplate(file: string, project: Project): Promise<TemplateDefinition | undefined> {
  const found = await parseTemplate(readText(file), file, project);
  return found && definitionOf(found, found.tree, []);
}

/** `at` is the template's path in the file, and `name` the logical name of an embedded one. */
function definitionOf(found: Recognised, tree: TemplateTree, at: Path, name?: string): ImportedTemplate {
  const { provider, importer, source } = found;
  const placeOf = (path: Path): Place => source.placeOf([...at, ...path]);

  function write(t: unknown): void {
    const layer = currentLayer();
    const { body, sourcePath = (path: Path): Path => path } = importer.layer(tree.document, (path) => ({
      layer,
      place: () => placeOf(path),
    }));
    const origin = new KeyOrigin(layer, (path) => placeOf(sourcePath(path)));
    (nodeOf(t) as NodeHandler).space.tree.merge([], body, { origin, exact: true });
  }

  const children = new Map(
    [...tree.children].map(([id, child]) => {
      const definition = definitionOf(found, child, [...at, ...child.path], id);
      return [id, { definition, path: child.path, written: child.whole }];
    }),
  );
  return Object.freeze({
    ...template({ provider, casing: false }, write),
    name,
    place: (): Place => placeOf([]),
    imported: { warnings: at.length === 0 ? source.warnings : [], children },
  });
}

/** The origin of one key in a file. There is one for every value, so it holds little and works out its place on demand. */
class KeyOrigin implements Origin {
  constructor(
    readonly layer: Layer,
    private readonly locate: (path: Path) => Place,
    private readonly parent?: KeyOrigin,
    private readonly key: string = '',
  ) {}

  get place(): () => Place {
    return () => this.locate(this.path());
  }

  below(key: string): Origin {
    return new KeyOrigin(this.layer, this.locate, this, key);
  }

  private path(): Path {
    return this.parent ? [...this.parent.path(), this.key] : [];
  }
}
