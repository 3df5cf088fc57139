import { OpenTemplate } from '../../dsl/builder/open-template.js';
import type { Workspace } from '../../dsl/builder/workspace.js';
import { problemAt } from '../../dsl/origin.js';
import { SparkleError } from '../../support/errors.js';
import { keptNamesIn } from './existing-resources.js';
import type { Composing } from './index.js';

/** Carries out `t.grant` and `t.trigger`. It comes before `t.keepName` is applied, which may name what they make. */
export async function connect(space: Workspace, { provider, report }: Composing): Promise<void> {
  if (!provider.connections) {
    const unavailable = (helper: string): string => `t.${helper} is not available for the provider '${provider.name}'`;
    const hint = 'declare the resources that connect the two yourself';
    throw new SparkleError(space.connections.map(({ helper, origin }) => problemAt(origin, unavailable(helper), hint)));
  }
  const template = new OpenTemplate(space, keptNamesIn(space));
  (await provider.connections())(template);
  if (template.errors.length > 0) throw new SparkleError(template.errors);
  for (const warning of template.warnings) report.warn(warning);
}
