import { asMap, isMap, own } from '../../../../support/values.js';
import { computed, placeholder } from '../../../../values/marks.js';
import type { Catalog } from '../catalog/spec.js';
import { namingFor } from '../identity/naming.js';
import type { KnownResource, Resource } from './environment.js';
import { asArgument, type Result } from './values.js';

/** The types whose attributes come from the user's own code or template. */
export const OWN_ATTRIBUTES = /^Custom::|^AWS::CloudFormation::(CustomResource|Stack)$|::MODULE$/;

/** The value of an attribute that has the name of a property, if that property is set. */
export function mirroredAttribute({ type, body }: Resource, name: string): Result {
  const value = OWN_ATTRIBUTES.test(type) ? undefined : asArgument(own(asMap(body.Properties), name));
  if (value === undefined || value === null) return undefined;
  return typeof value === 'object' ? value : String(value);
}

/** Whether an attribute is the resource's own ARN, ID or name, which changes only if the resource is replaced. */
export function isIdentityAttribute(catalog: Catalog, type: string, name: string): boolean {
  const spec = OWN_ATTRIBUTES.test(type) ? undefined : catalog.spec(type);
  const property = spec && own(spec.properties, name);
  if (!spec || (property && property.replaces !== 'yes')) return false;
  // There is no seed here to take a version from. `isOwn` is the same in version 2 of the rules and all later ones.
  const { isOwn } = namingFor(2, spec, catalog);
  return spec.identifier?.includes(name) || ['Arn', 'Id', 'Name'].some((ending) => isOwn(name, ending));
}

/** A resource of which nothing is known. Its values are shown as `${Path}` and `${Path.Attribute}`. */
export function unknownResource(path: string): KnownResource {
  return { ref: () => placeholder(path, path), attribute: (name) => placeholder(`${path}.${name}`, path) };
}

/** What a stack resource passes for a parameter of its child. */
export function argumentOf(resource: Resource | undefined, name: string): Result {
  const properties = asArgument(resource?.body.Properties ?? {});
  const all = isMap(properties) ? asArgument(properties.Parameters ?? {}) : properties;
  return isMap(all) ? asArgument(own(all, name)) : computed(name, all);
}
