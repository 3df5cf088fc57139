import { asMap, descend, isMap } from '../../../../../support/values.js';
import { dependenciesOf, isKnown, isMark } from '../../../../../values/marks.js';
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
  private readonly byPrincipal = new Map<string, AccessRule[]>();

  constructor(private readonly stack: CheckedStack) {
    for (const rule of [...stack.rules.values()].flat().filter(({ denies }) => !denies)) {
      if (!this.byPrincipal.get(rule.principal)?.push(rule)) this.byPrincipal.set(rule.principal, [rule]);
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
      const isPrincipal = mayBeService(rule.principal, service);
      return isPrincipal && !isForOther && this.isAbout(rule, action, policy.type === PERMISSION ? undefined : target);
    };
    const isAdmitted = [...this.stack.rules].some(
      ([policy, rules]) =>
        rules.length > 0 && this.mayGuard(policy, resource) && rules.some((rule) => admits(policy, rule)),
    );
    return isAdmitted || this.mayHaveOtherPolicies(resource);
  }

  private isAbout({ action: pattern, resource = '*', denies }: AccessRule, action: string, target?: Target): boolean {
    const matches = (each: string): boolean => matchesWildcards(this.stack.patternOf(each), action);
    const exceptions = exceptionsOf(pattern)?.filter(isKnown);
    if (denies || (exceptions ? exceptions.some(matches) : !matches(pattern))) return false;
    if (!target || resource.startsWith('everything but')) return true;
    // Where a resource's own policy says `*`, the rule has that resource's name or URL.
    const isNamed = (each: string): boolean =>
      !each.startsWith('arn:') && this.stack.namedIn(each).some((named) => named === target.resource);
    const arn = this.stack.patternOf(target.arn);
    return resource.split(', ').some((each) => isNamed(each) || mayInclude(this.stack.patternOf(each), arn));
  }

  /** Its own rules, and those of every policy that names it. Undefined if one of them cannot be read. */
  private rulesOfRole(role: Resource): AccessRule[] | undefined {
    const { stack } = this;
    const isForAnyone = ({ verb, condition = '' }: AccessRule): boolean => !verb && !/SourceArn/i.test(condition);
    const rules = [...this.byPrincipal].flatMap(([principal, all]) =>
      principal === 'anyone' ? all.filter(isForAnyone) : this.mayName(principal, role) ? all : [],
    );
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

  private mayGuard(policy: Resource, resource: Resource): boolean {
    if (!/Policy$|Permission$/.test(policy.type)) return policy === resource;
    const guarded = [...GUARDED, 'FunctionName'].flatMap((key) => textsAt(policy.body.Properties, key));
    return guarded.some((text) => this.mayName(text, resource));
  }

  private mayName(text: string, resource: Resource): boolean {
    const named = this.stack.namedIn(text);
    return named.includes(resource) || (named.length === 0 && isMark(text));
  }

  /** Whether a macro may add a policy, or another stack or a custom resource is told of the resource and may. */
  private mayHaveOtherPolicies({ id }: Resource): boolean {
    const { view, evaluator, resources } = this.stack;
    const includes = descend(view.template, [], (key) => key === TRANSFORM);
    const isInDefinition = (path: readonly string[]): boolean => path.some((key) => /^(Definition)?(Body)?$/.test(key));
    if (hasTemplateMacro(view.template) || includes.some(([path]) => !isInDefinition(path))) return true;
    const outputs = evaluator.outputs().filter((output) => output.export !== undefined || view.stack.path.length > 0);
    const passed = resources
      .filter(({ type }) => OWN_ATTRIBUTES.test(type))
      .map(({ body }) => ({ ...asMap(body.Properties), ServiceToken: null }));
    return dependenciesOf([...outputs.map(({ value }) => value), ...passed]).includes(id);
  }
}

/** Whether a principal may be a service, in any region and partition. */
function mayBeService(principal: string, service: string): boolean {
  return (
    principal === 'anyone' ||
    principal.includes(`${service}.`) ||
    (!isKnown(principal) && !/^[\w-]+[.:]/.test(principal))
  );
}
