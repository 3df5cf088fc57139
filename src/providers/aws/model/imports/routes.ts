// CloudFormation has two ways to import. An explicit import takes any identifier, but is a change set of its own on

// one stack, which has to be the root or exist already. An automatic one is part of an ordinary change set, and reaches
// a nested stack that is new, but only finds a resource by a name that the template spells out.

import { addTo } from '../../../../support/groups.js';
import { asMap, type JsonMap, own } from '../../../../support/values.js';
import type { Adoption } from '../../../contract/adoption.js';
import { cannotAdopt } from '../../../neutral/adoption.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import { STACK_TYPE } from '../keys.js';
import { childOf, templatesIn } from '../templates.js';

export interface Routes {
  /** By stack path, parents first. */
  readonly explicit: ReadonlyMap<string, readonly Adoption[]>;
  readonly automatic: readonly Adoption[];
}

/** Says how each resource can be imported, and throws for one that cannot. `exists` is asked about nested stacks. */
export function routesFor(
  adoptions: readonly Adoption[],
  document: JsonMap,
  exists: (path: string) => boolean,
): Routes {
  const templates = templatesIn(document);
  const explicit = new Map<string, Adoption[]>();
  const automatic: Adoption[] = [];
  for (const adoption of adoptions) {
    const { stack, id, type } = adoption;
    // An adopted stack brings what it holds.
    if (adoptions.some((other) => isWithin(stack, pathOf(other.stack, other.id)))) continue;
    const resource = asMap(own(asMap(templates.get(stack)?.Resources), id));
    if (type === STACK_TYPE) checkNesting(adoption, resource);
    if (stack === '' || exists(stack)) addTo(explicit, stack, adoption);
    else automatic.push(checkAutomatic(adoption, resource));
  }
  return { explicit, automatic };
}

function checkNesting(adoption: Adoption, resource: JsonMap): void {
  const inner = Object.values(asMap(childOf(resource)?.Resources));
  if (adoption.stack === '' && !inner.some((each) => asMap(each).Type === STACK_TYPE)) return;
  throw cannotAdopt(
    adoption,
    'CloudFormation imports a stack only into a root stack, and only if it nests no other',
    'retain its resources, and adopt those instead',
  );
}

function checkAutomatic(adoption: Adoption, { Properties, DeletionPolicy }: JsonMap): Adoption {
  const { stack, id, identifier } = adoption;
  const unnamed = Object.entries(identifier).filter(([key, value]) => own(asMap(Properties), key) !== value);
  if (unnamed.length === 0 && String(DeletionPolicy).startsWith('Retain')) return adoption;
  const needs =
    unnamed.length > 0
      ? `whose ${unnamed.map(([key]) => key).join(' and ')} the template gives as plain text`
      : 'whose DeletionPolicy is Retain';
  throw cannotAdopt(
    adoption,
    `the nested stack ${stack} does not exist yet, and into a new one CloudFormation imports only a resource ${needs}`,
    `deploy once without ${id}, so that ${stack} exists; then any resource can be adopted into it`,
  );
}
