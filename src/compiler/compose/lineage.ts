import { placeOf } from '../../packs/rainbow.js';
import type { RankedTemplate } from '../../packs/template-file.js';
import type { TemplateRainbow, Templates } from '../../packs/templates.js';
import { SparkleError } from '../../support/errors.js';
import { placing } from './place-errors.js';

/** Every template that runs for this one, in order: what it inherits, then its own layers. */
export async function lineageOf(templates: Templates, rainbow: TemplateRainbow): Promise<RankedTemplate[]> {
  const lineage = [...rainbow.layers];
  for (let heir = lineage[0]; heir?.definition.inherit !== undefined; heir = lineage[0]) {
    const { inherit } = heir.definition;
    const asking = heir;
    const parent = await placing(
      () => ({ place: placeOf(asking) }),
      () => templates.find(inherit, rainbow.provider, asking.file),
    );
    if (lineage.some(({ definition }) => definition === parent.layers[0]?.definition)) {
      const circle = [...new Set(lineage.map(({ name }) => name).reverse()), parent.name];
      throw new SparkleError({
        message: `circular inheritance: ${circle.join(' → ')}`,
        place: placeOf(heir),
        hint: "remove one `inherit`; to extend a lower pack's template of the same name, use layering: 'merge'",
      });
    }
    lineage.unshift(...parent.layers);
  }
  return lineage;
}
