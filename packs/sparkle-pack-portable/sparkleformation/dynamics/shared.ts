import type { Builder, Expression, LooseResource } from 'sparkleformation';

export interface Tagged {
  /** Tags, or labels on Google. */
  tags?: Record<string, string | Expression>;
}

/** What every dynamic of this pack gives. Its expressions are the template's outputs too. */
export type Portable<Outputs extends string> = { main: LooseResource; resource: LooseResource } & Record<
  Outputs,
  Expression
>;

/** Tags the resource, and declares the outputs `<name><Kind><Key>`. */
export function finish<Outputs extends string>(
  t: Builder<'any'>,
  prefix: string,
  resource: LooseResource,
  { tags }: Tagged,
  outputs: Record<Outputs, Expression>,
): Portable<Outputs> {
  if (tags) t.tags(resource, tags, { ifSupported: true });
  for (const [key, value] of Object.entries<Expression>(outputs))
    t.outputs[`${prefix.replaceAll('-', '_')}_${key}`].value = value;
  return { main: resource, resource, ...outputs };
}

/** The config with its defaults. A dynamic that is inserted by name has no types, so a stray key is refused here. */
export function withDefaults<Config extends Tagged, Defaults extends Partial<Config>>(
  config: Config,
  defaults: Defaults,
): Defaults {
  const known = [...Object.keys(defaults), 'tags'];
  const given = Object.entries(config).filter(([, value]) => value !== undefined);
  const stray = given.find(([key]) => !known.includes(key));
  if (stray) throw new Error(`the config has no key '${stray[0]}'; it takes ${known.join(', ')}`);
  return { ...defaults, ...Object.fromEntries(given) };
}

/** A name that is unique in all of Azure, and stable for one resource group: at most 24 lower-case letters and digits. */
export function azureName(t: Builder<'azure'>, name: string): Expression {
  const start =
    name
      .toLowerCase()
      .replace(/^[^a-z]+|[^a-z0-9]/g, '')
      .slice(0, 11) || 'n';
  return t.join(start, t.fn.uniqueString(t.fn.resourceGroup().id, name));
}

/** A deployment has no region of its own, so the template gets a parameter for it. */
export function googleRegion(t: Builder<'google'>): Expression {
  if (!t.has(t.parameters.region))
    t.parameters.region = { description: 'The Google Cloud region', default: 'us-central1' };
  return t.ref('region');
}
