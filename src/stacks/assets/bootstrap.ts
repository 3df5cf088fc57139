import { DEFAULT_PROVIDER, template } from '../../dsl/definitions/definitions.js';
import { missingPart, partOf } from '../../providers/neutral/parts.js';
import type { TemplateSource } from '../../typing/arguments.js';
import { createStack, updateStack } from '../operations/change.js';
import type { Session } from '../operations/session.js';
import { lookUp } from '../operations/target.js';
import type { BootstrapOptions, StackOptions } from '../options.js';
import type { StackResult } from '../results.js';

/** Creates or updates the stack that holds a location's bucket. */
export async function bootstrapLocation(session: Session, options: BootstrapOptions): Promise<StackResult> {
  const { settings, locations } = session;
  const named = options.provider ?? settings.provider;
  const location = locations.named(options.location ?? settings.location ?? named ?? locations.usualProvider);
  const provider = await session.provider(location.provider ?? named ?? DEFAULT_PROVIDER);
  const { bootstrap } = await partOf(provider, 'assets')();
  if (!bootstrap) throw missingPart(provider, 'assets');
  const { stackName, template: document } = bootstrap;
  const file = template(stackName, { provider: provider.name, casing: false }, (t: unknown) => {
    Object.assign(t as object, document);
  });
  const flags: StackOptions = {
    ...options,
    file: file as unknown as TemplateSource,
    location: location.name,
    // The stacks that the configuration applies to all may not exist yet, and this one needs none of them.
    applyStack: [],
    validate: false,
  };
  const inUse = location.settings().nestingBucket ?? settings.nestingBucket;
  if (inUse) session.observer.onNotice?.(`nesting_bucket names '${inUse}', which is used instead until it is removed`);
  const exists = await lookUp({ name: stackName, location });
  return (exists ? updateStack : createStack)(session, stackName, flags);
}
