import { type Origin, problemAt } from '../../../dsl/origin.js';
import type { Target } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, own, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Found, Stack } from '../../contract/templates.js';
import { logicalName } from '../dialect/shapes.js';
import { type ArmNode, call, callOf, member, nodesIn, text } from '../model/expression/index.js';
import { type Identity, idOf, inLoop } from '../model/identity.js';
import { DEPLOYMENT_VERSION, field, isDeployment, sameText, spellingOf, targetScope } from '../model/keys.js';
import { declaredType, travelsAsText } from '../model/parameters.js';
import { converted } from '../model/value-types.js';
import { attributePath } from './attributes.js';
import { Identities } from './identities.js';
import { hasExisting, type Site } from './position.js';

type Section = 'parameters' | 'variables';

/** Turns references into ARM's calls for one stack, and reports those that lead nowhere. */
export class References {
  /** Whether resources are known by symbolic names. */
  readonly symbolic: boolean;
  /** The outputs of children that this stack reads. */
  readonly outputsRead: { id: string; output: string; at: Path }[] = [];
  readonly identities: Identities;

  constructor(
    readonly stack: Stack,
    readonly context: EmitContext,
    /** The names that children are deployed under, unless they are given one. */
    deploymentNames: ReadonlyMap<Stack, string>,
    private readonly nodeOf: (value: Value, site: Site) => ArmNode,
  ) {
    this.symbolic = field(stack.body, 'languageVersion') !== undefined || hasExisting(stack);
    this.identities = new Identities(this, deploymentNames, nodeOf);
  }

  declaration(section: string, name: string): ValueMap {
    return asMap(own(asMap(this.stack.body[section]), name));
  }

  error(site: Site, origin: Origin | undefined, message: string, hint?: string): void {
    this.context.error(problemAt(origin ?? this.stack.originOf(site.at), message, hint));
  }

  ref(target: Target, site: Site, origin?: Origin): ArmNode {
    const found = this.find(target, ['parameters', 'resources'], site, origin);
    if (found?.section === 'resources') return this.inSiteLoop(found.name, this.id(found.name), site, origin);
    const node = call(found?.section ?? 'parameters', text(found?.name ?? target.name));
    const declaration = found?.section === 'parameters' ? this.declaration(found.section, found.name) : {};
    return travelsAsText(declaration) ? converted(node, 'string', declaredType(declaration) ?? 'string') : node;
  }

  /** The final name of a resource that the site needs. */
  resource(target: Target, site: Site, origin?: Origin): string | undefined {
    return this.find(target, ['resources'], site, origin)?.name;
  }

  attribute(id: string, attribute: string | ArmNode, exact: boolean, site: Site, origin?: Origin): ArmNode {
    const seen = (node: ArmNode): ArmNode => this.inSiteLoop(id, node, site, origin);
    if (typeof attribute !== 'string')
      return { kind: 'index', of: this.state(id, false, site, origin), index: attribute };
    const { keys, isOuter, warning } = attributePath(this.declaration('resources', id), attribute, exact);
    if (warning) this.context.warn(problemAt(origin ?? this.stack.originOf(site.at), warning.message, warning.hint));
    const [first = '', output, last = 'value'] = keys;
    if (keys.length === 1 && first === 'id') return seen(this.id(id));
    if (keys.length === 1 && first === 'name') return seen(this.identity(id).name);
    if (
      first === 'outputs' &&
      output !== undefined &&
      keys.length <= 3 &&
      last === 'value' &&
      this.stack.children.has(id)
    ) {
      return this.output(id, output, exact, site, origin);
    }
    const state = this.state(id, isOuter, site, origin);
    return keys.reduce((of, key) => member(of, /^\d+$/.test(key) ? Number(key) : key), state);
  }

  output(id: string, typed: string, exact: boolean, site: Site, origin?: Origin): ArmNode {
    const child = this.stack.children.get(id);
    const outputs = asMap(field(child?.body, 'outputs'));
    const found = Object.hasOwn(outputs, typed) ? typed : spellingOf(outputs, logicalName(typed));
    if (child && found === undefined) {
      const hint = suggest(typed, Object.keys(outputs)) ?? 'it has no outputs';
      this.error(site, origin, `the stack ${id} has no output '${typed}'`, hint);
    } else if (!isDeployment(this.declaration('resources', id))) {
      this.error(site, origin, `${id} is not a stack, so it has no outputs`, 'read its properties with t.attr');
    }
    if (found !== undefined) this.outputsRead.push({ id, output: found, at: site.at });
    this.refuseInVariables(site, origin);
    const stack = this.symbolic
      ? this.symbol(id, site, origin)
      : this.inSiteLoop(id, this.identity(id).name, site, origin);
    return ['outputs', found ?? (exact ? typed : logicalName(typed)), 'value'].reduce(member, call('reference', stack));
  }

  /** The name in `parameters(…)` or `variables(…)`. ARM ignores its case, so a match of that kind stays as written. */
  named(section: Section, typed: string, site: Site, required?: { origin?: Origin }): string {
    if (site.foreign) return typed;
    const declared = asMap(field(this.stack.body, section));
    const spelled = spellingOf(declared, typed);
    if (spelled === undefined && asList(field(declared, 'copy')).some((loop) => sameText(field(loop, 'name'), typed))) {
      site.needs?.variables.add('copy');
      return typed;
    }
    const found = this.stack.resolve({ name: spelled ?? typed }, [section], site.at, spelled ? undefined : required);
    if (found && section === 'variables') site.needs?.variables.add(found.name);
    return spelled === undefined ? (found?.name ?? typed) : typed;
  }

  /** What `dependsOn` holds for a resource: its loop's name if it has one, so that every copy is waited for. */
  dependency(id: string): ArmNode {
    if (this.symbolic) return text(id);
    const loop = field(this.declaration('resources', id), 'copy');
    return loop === undefined ? this.id(id) : this.nodeOf(field(loop, 'name') ?? id, { at: ['resources', id, 'copy'] });
  }

  apiVersion(id: string, site: Site): ArmNode {
    return this.nodeOf(field(this.declaration('resources', id), 'apiVersion') ?? DEPLOYMENT_VERSION, site);
  }

  id(id: string): ArmNode {
    return idOf(this.identity(id), targetScope(this.stack.body));
  }

  identity(id: string): Identity {
    return this.identities.of(id);
  }

  /** ARM ignores the case of a parameter's or a variable's name, so `count` finds a file's `Count`. */
  private respelled(target: Target, sections: readonly string[]): Target {
    const declared = (section: string): ValueMap => asMap(this.stack.body[section]);
    const names = [target.name, logicalName(target.name)];
    const isThere = (section: string): boolean => names.some((name) => Object.hasOwn(declared(section), name));
    if (!sections.includes('parameters') || [...sections, 'variables'].some(isThere)) return target;
    const name = spellingOf({ ...declared('parameters'), ...declared('variables') }, logicalName(target.name));
    return name === undefined ? target : { ...target, name };
  }

  private find(typed: Target, sections: readonly string[], site: Site, origin?: Origin): Found | undefined {
    const target = this.respelled(this.stack.follow(typed, sections), sections);
    const [section, self] = site.at;
    const isNamed = (name: string): boolean =>
      sections.some((key) => (target.section ?? key) === key && Object.hasOwn(asMap(this.stack.body[key]), name));
    const name = isNamed(target.name) ? target.name : logicalName(target.name);
    // A resource may hold its own ID, as a load balancer does, without depending on itself.
    const isRival = sections.length > 1 && !target.section && Object.hasOwn(asMap(this.stack.body.parameters), name);
    const isSelf =
      section === 'resources' && name === self && isNamed(name) && target.section !== 'parameters' && !isRival;
    const found = isSelf
      ? { section, name }
      : ((sections.length > 1 && !isNamed(name) ? this.stack.resolve(target, ['variables'], site.at) : undefined) ??
        this.stack.resolve(target, sections, site.at, { origin }));
    if (found?.section === 'resources' || found?.section === 'variables') site.needs?.[found.section].add(found.name);
    return found;
  }

  private state(id: string, full: boolean, site: Site, origin?: Origin): ArmNode {
    this.refuseInVariables(site, origin);
    const which = this.symbolic ? this.symbol(id, site, origin) : this.inSiteLoop(id, this.id(id), site, origin);
    if (full) return call('reference', which, this.apiVersion(id, site), text('Full'));
    // ARM cannot look up the API version of a resource that its condition leaves out.
    const needsVersion = ['condition', 'apiVersion'].every(
      (key) => field(this.declaration('resources', id), key) !== undefined,
    );
    return needsVersion ? call('reference', which, this.apiVersion(id, site)) : call('reference', which);
  }

  private symbol(id: string, site: Site, origin?: Origin): ArmNode {
    if (field(this.declaration('resources', id), 'copy') === undefined) return text(id);
    return this.inSiteLoop(id, call('format', text(`${id}[{0}]`), call('copyIndex')), site, origin);
  }

  /** A reference to a looped resource means the copy with the same index as the loop that it is made from. */
  private inSiteLoop(id: string, node: ArmNode, site: Site, origin?: Origin): ArmNode {
    if (![...nodesIn(node)].some((each) => callOf(each, 'copyIndex'))) return node;
    if (site.loop) return inLoop(node, site.loop);
    const hint = 'refer to it from another copy loop, or name one copy with t.fn.resourceId(type, name)';
    this.error(site, origin, `${id} is a copy loop, so a reference from outside a loop means no one resource`, hint);
    return node;
  }

  private refuseInVariables(site: Site, origin?: Origin): void {
    const [section] = site.at;
    if (section !== 'variables' && section !== 'parameters') return;
    const hint = 'keep the expression in a JavaScript constant, and use that in a resource or an output';
    this.error(site, origin, `ARM works out ${section} before it deploys, so they cannot read a resource`, hint);
  }
}
