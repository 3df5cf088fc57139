import { compileIn } from '../../compiler/compile.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { compileOptionsFor } from '../plans/compile.js';
import { targetOf } from './find-target.js';
import type { Session } from './session.js';
import type { Target } from './target.js';

const compiled = new WeakMap<Target, Promise<Bundle>>();

/** What `ProjectAccess.templates` gives: the templates that are named for one stack of a location, or for all. */
export async function templatesOf(session: Session, location: string, name?: string): Promise<Bundle[]> {
  for (const [key, entry] of Object.entries(session.settings.stacks ?? {})) {
    if (entry && (name === undefined || name === entry.name)) await targetOf(session, key, {});
  }
  const bundles: Bundle[] = [];
  for (const target of session.targets.values()) {
    if (target.location.name !== location || target.name !== (name ?? target.name)) continue;
    const options = { ...compileOptionsFor(session, target), stackName: target.name, destination: undefined };
    const compiling =
      compiled.get(target) ??
      compileIn(session.project, target.options.file as string, options).then(({ emitted }) => emitted);
    compiled.set(target, compiling);
    bundles.push(await compiling);
  }
  return bundles;
}
