// Builds the two sides of a comparison out of what CloudFormation holds.

import { asMap, isMap, type JsonMap, mapValues, put } from '../../../../support/values.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { detachChildren } from '../../model/files.js';
import { STACK_TYPE } from '../../model/keys.js';
import { asStored, childOf, digest } from '../../model/templates.js';
import type { Session } from '../client/session.js';
import { digestInUrl, downloadTemplate } from '../s3/templates.js';
import type { LiveState } from '../stacks/live-state.js';
import { type DeployedTemplates, parseTemplate } from '../stacks/read.js';

type LiveStates = ReadonlyMap<string, LiveState>;

/**
 * The templates that an update without a new template deploys. CloudFormation reads each child from its URL again,
 * which undoes a direct update of that child. A child whose file cannot be read is not embedded.
 */
export async function redeployedTree(
  session: Session,
  deployed: DeployedTemplates,
  live: LiveStates,
  text: string = deployed.text,
  path: string = '',
): Promise<JsonMap> {
  const template = await parseTemplate(session, text, path);
  const resources = asMap(template.Resources);
  for (const [id, resource] of Object.entries(resources)) {
    const { TemplateURL: url, ...properties } = asMap(asMap(resource).Properties);
    if (asMap(resource).Type !== STACK_TYPE || !digestInUrl(url)) continue;
    const childPath = pathOf(path, id);
    const held = deployed.texts.get(childPath);
    // A copy that has lost its accented letters cannot be checked against the hash.
    const isLossy = held?.includes('?') && !live.get(childPath)?.updatedDirectly && text === deployed.texts.get(path);
    const isSameFile = held !== undefined && (isLossy || digest(held) === digestInUrl(url));
    const file = isSameFile ? held : await downloadTemplate(session, String(url));
    if (file === undefined) continue;
    const Stack = await redeployedTree(session, deployed, live, file, childPath);
    put(resources, id, { ...asMap(resource), Properties: { ...properties, Stack } });
  }
  return template;
}

/**
 * CloudFormation returns `?` for every character outside ASCII. For a root that is known to be deployed as `next`
 * has it, this puts those characters back into each live template that has not been changed since.
 */
export function withLostCharacters(held: JsonMap, next: JsonMap, live: LiveStates, path: string = ''): JsonMap {
  if (live.get(path)?.updatedDirectly) return held;
  const textOf = (template: JsonMap): string => asStored(JSON.stringify(detachChildren(template, () => '')));
  if (textOf(held) !== textOf(next) || !isMap(next.Resources)) return held;
  const Resources = mapValues(next.Resources, (resource, id) => {
    const [heldChild, nextChild] = [childOf(asMap(held.Resources)[id]), childOf(resource)];
    if (!heldChild || !nextChild) return resource;
    const Stack = withLostCharacters(heldChild, nextChild, live, pathOf(path, id));
    return { ...asMap(resource), Properties: { ...asMap(asMap(resource).Properties), Stack } };
  });
  return { ...next, Resources };
}
