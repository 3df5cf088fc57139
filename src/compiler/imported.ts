import { type TemplateDefinition, template } from '../dsl/definitions.js';
import { type NodeHandler, nodeOf } from '../dsl/node.js';
import type { Layer, Origin } from '../dsl/origin.js';
import { currentLayer } from '../dsl/scope.js';
import { type ReadOptions, readDocument, type SourceDocument } from '../files/document.js';
import type { Importer } from '../providers/contract/importer.js';
import { PROVIDER_NAMES } from '../providers/index.js';
import type { Place } from '../support/errors.js';
import { isMap, type JsonMap, type Path } from '../support/values.js';
import type { Project } from './project.js';

export const AS_TEMPLATE: ReadOptions = { booleanKeys: true };

/** A document that is a template in some cloud's own format. */
export interface Recognised {
  readonly provider: string;
  readonly importer: Importer;
  readonly value: JsonMap;
}

export async function recognise(
  { value, roundDecimals }: SourceDocument,
  project: Project,
): Promise<Recognised | undefined> {
  if (!isMap(value)) return undefined;
  for (const provider of PROVIDER_NAMES) {
    const importer = await (await project.provider(provider)).importer?.();
    if (!importer?.recognises(value)) continue;
    importer.settleDecimals?.(value, roundDecimals);
    return { provider, importer, value };
  }
  return undefined;
}

/** Makes a template of a JSON or YAML file, whose keys stay as written. Undefined if the file holds something else. */
export async function importTemplate(file: string, project: Project): Promise<TemplateDefinition | undefined> {
  const document = await readDocument(file, AS_TEMPLATE);
  const found = await recognise(document, project);
  if (!found) return undefined;

  function write(t: unknown, { importer, value }: Recognised): void {
    const layer = currentLayer();
    const { body, sourcePath = (path: Path): Path => path } = importer.layer(value, (path) => ({
      layer,
      place: () => document.placeOf(path),
    }));
    const origin = new KeyOrigin(layer, (path) => document.placeOf(sourcePath(path)));
    (nodeOf(t) as NodeHandler).space.tree.merge([], body, { origin, exact: true });
  }

  const definition = template({ provider: found.provider, casing: false }, (t: unknown) => write(t, found));
  return Object.freeze({ ...definition, place: (): Place => document.placeOf([]) });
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
