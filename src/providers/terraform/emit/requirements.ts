import { asMap, type JsonMap, own } from '../../../support/values.js';
import { MODULE } from '../model/syntax.js';
import { blocksOf, providerOf } from './declarations.js';
import type { Module } from './module.js';

/**
 * A module does not inherit `required_providers`, and Terraform takes a provider that it does not list for one of
 * HashiCorp's. So a provider that it uses gets the source that an ancestor gives, or else that of the schema.
 */
export function missingRequirements(module: Module): JsonMap {
  const declared = ({ logical }: Module, name: string): JsonMap | undefined => {
    const requirement = own(asMap(asMap(logical.terraform).required_providers), name);
    return requirement === undefined ? undefined : asMap(requirement);
  };
  const used = blocksOf(module.stack)
    .filter(({ type }) => type !== MODULE)
    .map(providerOf);
  const missing = [...new Set([...used, ...Object.keys(asMap(module.logical.provider))])].flatMap((name) => {
    let owner: Module | undefined = module;
    while (owner && !declared(owner, name)) owner = owner.parent;
    const known = module.catalog.sources.get(name)?.replace(/^registry\.(terraform\.io|opentofu\.org)\//, '');
    const source = owner ? declared(owner, name)?.source : known;
    const isImplied = source === undefined || source === `hashicorp/${name}` || name === 'terraform';
    return owner === module || isImplied ? [] : [[name, { source }]];
  });
  return Object.fromEntries(missing);
}
