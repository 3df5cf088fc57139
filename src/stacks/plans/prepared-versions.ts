import type { Values } from '../../providers/contract/templates.js';
import { mapValues, own } from '../../support/values.js';
import { PENDING, placeholder } from '../../values/marks.js';
import { MASK } from '../../values/secrets.js';
import type { Session } from '../operations/session.js';
import type { Prepared } from './prepare.js';
import type { StackVersion } from './resolved-stack.js';
import { resolveVersions, type Versions } from './versions.js';

export async function versionsOf(session: Session, prepared: Prepared): Promise<Versions> {
  const { target, request, compilation } = prepared;
  const versions = await resolveVersions(session, target, request.provider, stackVersions(prepared));
  return { ...versions, source: compilation && { compilation, folder: session.configuration.folder } };
}

/** The deployed stack, and the one that a request would make of it. */
function stackVersions(prepared: Prepared): [StackVersion, StackVersion] {
  const { request, resolved, slots, current, deployed, outline, tainted } = prepared;
  const masked = (values: Values): Values =>
    mapValues(values, (value, name) => (tainted.includes(name) ? MASK : value));
  const present = masked(current?.parameters ?? {});
  const kept = request.keep.map((name) => [name, own(present, name)]);
  const pending = slots
    .filter((slot) => resolved.changes.some(({ name, pending }) => pending && name === slot.name))
    .map(({ name, rootName }) => [rootName, placeholder(name, PENDING)]);
  const parameters = Object.fromEntries([...kept, ...Object.entries(masked(request.parameters)), ...pending]);
  return [
    { outline: deployed, parameters: present },
    { outline, parameters },
  ];
}
