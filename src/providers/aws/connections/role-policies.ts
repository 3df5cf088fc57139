import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { partsOf } from '../../../dsl/values/walk.js';
import { conditionsBeyond, type Guard } from './conditions.js';
import type { Scope } from './end.js';
import type { Role } from './roles.js';
import { join, namesIn, ref, splitAndSelect } from './values.js';

/** IAM allows a role 10,240 characters of inline policies. The rest is left for those that others attach. */
const INLINE_ROOM = 8500;
/** A managed policy takes 6,144. */
const MANAGED_ROOM = 6000;
/** What an ARN has besides a logical name: its start, the stack's name and a random end. */
const ARN_OVERHEAD = 120;
const STATEMENTS = ['Properties', 'PolicyDocument', 'Statement'];

/** A statement's actions and condition, on one resource. */
export interface Permission {
  readonly statement: ValueMap;
  readonly resource: Value;
  readonly guard: Guard;
}

interface Policy {
  readonly name: string;
  readonly budget: { room: number };
  /** The index of each statement, by its digest. */
  readonly statements: Map<string, number>;
}

/**
 * Writes permissions to policies beside a role. The role itself stays free of references to what it may use, which
 * would be a cycle when a bucket notifies the function that reads it.
 */
export class RolePolicies {
  /** For each role and guard: an inline policy, then managed ones for what does not fit. */
  private readonly series = new Map<string, Policy[]>();
  private readonly inlineBudgets = new Map<string, Policy['budget']>();
  private readonly holders = new Map<string, string>();

  constructor(private readonly scope: Scope) {}

  /** Gives the logical name of the policy that holds the permission. Equal actions share a statement. */
  allow(role: Role, { statement, resource, guard }: Permission, name: string | undefined): string {
    const { template } = this.scope;
    const [roleKey, statementKey] = [template.digest(role.identity), template.digest(statement)];
    const when = conditionsBeyond([...role.guard, ...guard]);
    const seriesKey = [roleKey, name, ...when].join();
    const key = [seriesKey, statementKey, template.digest(resource)].join();
    const holder = this.holders.get(key);
    if (holder !== undefined) return holder;

    const series = this.series.get(seriesKey) ?? [];
    const inline = this.inlineBudgets.get(roleKey) ?? { room: INLINE_ROOM - sizeOf(role.policies ?? []) };
    this.series.set(seriesKey, series);
    this.inlineBudgets.set(roleKey, inline);
    const needed = sizeOf(statement) + sizeOf(resource);
    let policy = series.at(-1);
    if (!policy || policy.budget.room < needed) {
      const isInline = !policy && inline.room >= needed;
      const id = this.declare(role, when, name, isInline ? 0 : series.length + 1);
      policy = { name: id, budget: isInline ? inline : { room: MANAGED_ROOM }, statements: new Map() };
      series.push(policy);
    }

    const editor = template.find(policy.name) as ResourceEditor;
    const index = policy.statements.get(statementKey);
    if (index === undefined) {
      policy.statements.set(statementKey, (editor.get(STATEMENTS) as Value[]).length);
      editor.append(STATEMENTS, [{ Effect: 'Allow', ...statement, Resource: [resource] }]);
    } else editor.append([...STATEMENTS, String(index), 'Resource'], [resource]);
    policy.budget.room -= index === undefined ? needed : sizeOf(resource);
    this.holders.set(key, policy.name);
    return policy.name;
  }

  /** Number 0 is the inline policy. */
  private declare(role: Role, guard: Guard, name: string | undefined, number: number): string {
    const { template, conditions } = this.scope;
    const extra = conditionsBeyond(guard, conditions.of(namesIn(role.name)));
    const identity = name !== undefined && extra.length + number === 0 ? undefined : [role.identity, number, ...extra];
    const id = template.nameFor([name ?? role.label], 'Grants', identity);
    // Two stacks that attach policies of one name to a role would overwrite each other's.
    const policyName = role.policies ? id : join(`${id.slice(-90)}-`, splitAndSelect(ref('AWS::StackId'), '/', 2));
    template.add(id, {
      Type: number === 0 ? 'AWS::IAM::Policy' : 'AWS::IAM::ManagedPolicy',
      Condition: conditions.anyOf(guard),
      Properties: {
        ...(number === 0 && { PolicyName: policyName }),
        Roles: [role.name],
        PolicyDocument: { Version: '2012-10-17', Statement: [] },
      },
    });
    return id;
  }
}

/** An estimate of the characters that IAM will count. */
function sizeOf(value: Value): number {
  if (value instanceof Expression) return ARN_OVERHEAD + namesIn(value).join().length;
  if (typeof value !== 'object' || value === null) return String(value).length + 3;
  return partsOf(value).reduce<number>((sum, part) => sum + sizeOf(part), Array.isArray(value) ? 2 : 50);
}
