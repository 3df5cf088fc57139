import type { Origin } from '../../../dsl/origin.js';
import { Expression, type Target } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import type { Stack } from '../../contract/templates.js';
import { type ArmNode, text } from '../model/expression/index.js';
import { childName, type Identity, idOf } from '../model/identity.js';
import { field, targetScope } from '../model/keys.js';
import { defaultName } from './default-names.js';
import { below, type Site } from './position.js';

/** How a stack's declarations are found, and faults in them reported. */
interface Declarations {
  readonly stack: Stack;
  declaration(section: string, name: string): ValueMap;
  resource(target: Target, site: Site, origin?: Origin): string | undefined;
  error(site: Site, origin: Origin | undefined, message: string, hint?: string): void;
}

/** Works out the type, full name and scope of each resource of one stack, from which its ID is made. */
export class Identities {
  /** Undefined while it is being worked out, which reveals a name that depends on itself. */
  private readonly known = new Map<string, Identity | undefined>();

  constructor(
    private readonly declarations: Declarations,
    private readonly deploymentNames: ReadonlyMap<Stack, string>,
    private readonly nodeOf: (value: Value, site: Site) => ArmNode,
  ) {}

  of(id: string): Identity {
    const known = this.known.get(id);
    if (known) return known;
    const site: Site = { at: ['resources', id], loop: true };
    const resource = this.declarations.declaration('resources', id);
    const written = field(resource, 'type');
    const type = typeof written === 'string' ? written : '';
    if (this.known.has(id)) {
      this.declarations.error(
        below(site, 'name'),
        undefined,
        `the name of ${id} depends on itself`,
        'build it from parameters',
      );
      return { type, name: text(id) };
    }
    this.known.set(id, undefined);
    const [given, scope, subscriptionId, resourceGroup] = ['name', 'scope', 'subscriptionId', 'resourceGroup'].map(
      (key) => {
        const value = field(resource, key);
        return value === undefined ? undefined : this.nodeOf(value, below(site, key));
      },
    );
    const child = this.declarations.stack.children.get(id);
    const parent = this.parentOf(id, site);
    const above = parent === undefined ? undefined : this.of(parent);
    const name =
      given ??
      defaultName({
        type,
        logicalName: (child && this.deploymentNames.get(child)) ?? id,
        isLoop: field(resource, 'copy') !== undefined,
        target: targetScope(this.declarations.stack.body),
        owner: () => scope ?? (above && idOf(above, targetScope(this.declarations.stack.body))),
        property: (key) => {
          const value = field(resource, 'properties', key);
          return value === undefined ? undefined : this.nodeOf(value, below(below(site, 'properties'), key));
        },
      });
    // A child is wherever its parent is.
    const identity = {
      type,
      name: above ? childName(above.name, name) : name,
      scope: scope ?? above?.scope,
      subscriptionId: subscriptionId ?? above?.subscriptionId,
      resourceGroup: resourceGroup ?? above?.resourceGroup,
    };
    this.known.set(id, identity);
    return identity;
  }

  /** The resource that `parent` refers to. */
  parentOf(id: string, site: Site): string | undefined {
    const { parent } = this.declarations.declaration('resources', id);
    if (typeof parent === 'string' && !this.declarations.stack.isExact(['resources', id, 'parent'])) {
      return this.declarations.resource({ name: parent }, below(site, 'parent'));
    }
    if (!(parent instanceof Expression) || parent.term.kind !== 'ref') return undefined;
    return this.declarations.resource(parent.term.target, below(site, 'parent'), parent.origin);
  }
}
