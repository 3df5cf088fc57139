import { addTo } from '../../../../../support/groups.js';
import { asMap, descend, isMap, type Path } from '../../../../../support/values.js';
import { isKnown, isMark } from '../../../../../values/marks.js';
import type { AccessRule } from '../../../../contract/language.js';
import { managedActions } from '../../../model/catalog/iam.js';
import { hasTemplateMacro, TRANSFORM } from '../../../model/declared-names.js';
import { OWN_ATTRIBUTES } from '../../../model/evaluator/attributes.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import { GUARDED } from '../../../model/semantics/access.js';
import { type CheckedStack, textsAt, valuesAt } from '../stack.js';
import { exceptionsOf } from './actions.js';
import { matchesWildcards, mayInclude } from './arns.js';

const ROLE = 'AWS::IAM::Role';
const PERMISSION = 'AWS::Lambda::Permission';
const AWS_POLICY = /:iam::aws:policy\/(?:.*\/)?([^/]+)$/;

/** What is acted on. `resource` is absent if another stack has it. */
export interface Target {
  readonly arn: string;
  readonly resource?: Resource;
}

/** Answers whether a stack's policies may allow something. What cannot be read may allow anything, and denials are ignored. */
export class Permissions {
  private readonly held = new Map<Resource, AccessRule[] | undefined>();
  /** What names a resource as its principal, and what guards one. What may name any resource is under `undefined`. */
  private readonly byHolder = new Map<Resource | undefined, AccessRule[]>();
  private readonly byGuarded = new Map<Resource | undefined, Resource[]>();
  private shared: ReadonlySet<Resource> | undefined;

  constructor(private readonly stack: CheckedStack) {
    const addUnderNamed = <T>(index: Map<Resource | undefined, T[]>, text: string, item: T): void => {
      const named = stack.namedIn(text);
      for (const key of named.length === 0 && (isMark(text) || text === 'anyone') ? [undefined] : named) {
        addTo(index, key, item);
      }
    };
    for (const [policy, rules] of stack.rules) {
      for (const rule of rules.filter(({ denies }) => !denies)) addUnderNamed(this.byHolder, rule.principal, rule);
      const keys = /Policy$|Permission$/.test(policy.type) ? [...GUARDED, 'FunctionName'] : [];
      for (const text of keys.flatMap((key) => textsAt(policy.body.Properties, key)))
        addUnderNamed(this.byGuarded, text, policy);
    }
  }

  /** A role itself, or the one that a function runs as, if this stack has it. */
  roleOf(resource: Resource | undefined): Resource | undefined {
    if (resource?.type !== 'AWS::Lambda::Function') return resource?.type === ROLE ? resource : undefined;
    return this.stack.namedIn(textsAt(resource.body, 'Properties.Role').join()).find(({ type }) => type === ROLE);
  }

  /** Without a target, whether it may be allowed on anything. */
  mayAllow(role: Resource, action: string, target?: Target): boolean {
    if (!this.held.has(role)) this.held.set(role, this.rulesOfRole(role));
    const allows = (rule: AccessRule): boolean => this.isAbout(rule, action, target);
    return (this.held.get(role)?.some(allows) ?? true) || this.mayHaveOtherPolicies(role);
  }

  /** Whether a resource's own policy may let a service, such as `sns`, act on it for a sender. */
  mayAdmit(service: string, action: string, target: Target, sender?: Resource): boolean {
    const { resource } = target;
    if (!resource) return true;
    const admits = (policy: Resource, rule: AccessRule): boolean => {
      if (rule.verb !== undefined) return !rule.denies;
      const named = this.stack.namedIn(rule.condition ?? '').filter(({ type }) => type === sender?.type);
      const isForOther = sender !== undefined && named.length > 0 && !named.includes(sender);
      if (isForOther || !mayBeService(rule.principal, service)) return false;
      return this.isAbout(rule, action, policy.type === PERMISSION ? undefined : target);
    };
    const policies = [resource, ...(this.byGuarded.get(resource) ?? []), ...(this.byGuarded.get(undefined) ?? [])];
    const isAdmitted = policies.some((policy) => this.stack.rules.get(policy)?.some((rule) => admits(policy, rule)));
    return isAdmitted || this.mayHaveOtherPolicies(resource);
  }

  private isAbout({ action: pattern, resource = '*', denies }: AccessRule, action: string, target?: Target): boolean {
    const matches = (each: string): boolean => matchesWildcards(this.stack.patternOf(each), action);
    const exceptions = exceptionsOf(pattern)?.filter(isKnown);
    if (denies || (exceptions ? exceptions.some(matches) : !matches(pattern))) return false;
    if (!target || resource.startsWith('everything but')) return true;
    return resource.split(', ').some((each) => {
      const named = target.resource && !each.includes('*') ? this.stack.namedIn(each) : [];
      if (named.length > 0 && !named.some((one) => one === target.resource)) return false;
      // Where a resource's own policy says `*`, the rule has that resource's name or URL.
      const allowed = this.stack.patternOf(each);
      if (named.length > 0 && !allowed.startsWith('arn:')) return true;
      return mayInclude(allowed, this.stack.patternOf(target.arn));
    });
  }

  /** Its own rules, and those of every policy that names it. Undefined if one of them cannot be read. */
  private rulesOfRole(role: Resource): AccessRule[] | undefined {
    const { stack } = this;
    // What is open to anyone only on behalf of a sender is not for a role.
    const unnamed = (this.byHolder.get(undefined) ?? []).filter(
      ({ principal, verb, condition = '' }) => principal !== 'anyone' || !(verb || /SourceArn/i.test(condition)),
    );
    const rules = [...(this.byHolder.get(role) ?? []), ...unnamed];
    const expanded = rules.flatMap((rule): readonly AccessRule[] => {
      if (rule.verb !== 'has the managed policy') return [rule];
      const actions = managedActions(AWS_POLICY.exec(rule.action)?.[1] ?? '');
      const declared = stack.namedIn(rule.action).find(({ type }) => type === 'AWS::IAM::ManagedPolicy');
      return (
        actions?.map((action) => ({ principal: rule.principal, action })) ??
        (declared && stack.rules.get(declared)) ?? [rule]
      );
    });
    const isWhole = expanded.every(({ verb }) => !verb) && valuesAt(role.body, 'Properties.Policies').every(isMap);
    return isWhole ? expanded : undefined;
  }

  private mayHaveOtherPolicies(resource: Resource): boolean {
    this.shared ??= new Set(sharedResources(this.stack));
    return this.shared.has(resource);
  }
}

/** Those that another stack or a custom resource is told of, and may give a policy. A macro may give one to any. */
function sharedResources(stack: CheckedStack): readonly Resource[] {
  const { view, evaluator, resources } = stack;
  const includes = descend(view.template, [], (key) => key === TRANSFORM);
  const isInDefinition = (path: Path): boolean => path.some((key) => /^(Body|Definition(Body)?)$/.test(key));
  const hasMacro = hasTemplateMacro(view.template) || includes.some(([path]) => !isInDefinition(path));
  if (hasMacro) return resources;
  const outputs = evaluator.outputs().filter((output) => output.export !== undefined || view.stack.path.length > 0);
  const passed = resources
    .filter(({ type }) => OWN_ATTRIBUTES.test(type))
    .map(({ body }) => ({ ...asMap(body.Properties), ServiceToken: null }));
  return stack.namedBehind([...outputs.map(({ value }) => value), ...passed]);
}

/** Whether a principal may be a service, in any region and partition. */
export function mayBeService(principal: string, service: string): boolean {
  return (
    principal === 'anyone' ||
    principal.includes(`${service}.`) ||
    (!isKnown(principal) && !/^[\w-]+[.:]/.test(principal))
  );
}
