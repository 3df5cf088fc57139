import type { MemberExpression } from '../../../dsl/types/values.js';
import type { SIGNATURES } from './functions.js';

type Call = (...args: unknown[]) => MemberExpression;

/**
 * Terraform's functions under their own names, and the operators `if`, `equals`, `not`, `and` and `or`.
 *
 * @example
 * subnet.properties.ip_cidr_range = t.fn.cidrsubnet(t.ref('range'), 8, t.fn.count.index);
 */
export interface TerraformFunctions extends Readonly<Record<(typeof SIGNATURES)[number][2][number], Call>> {
  /** Any other function, such as `provider::aws::arn_parse`. */
  call(name: string, ...args: unknown[]): MemberExpression;
  /** An expression in Terraform's own syntax, such as `[for zone in var.zones : upper(zone)]`. */
  expr(code: string): MemberExpression;
  readonly count: { readonly index: MemberExpression };
  readonly each: { readonly key: MemberExpression; readonly value: MemberExpression };
  readonly path: Readonly<Record<'module' | 'root' | 'cwd', MemberExpression>>;
  readonly terraform: { readonly workspace: MemberExpression };
  /** The resource itself, in a provisioner or a postcondition. */
  readonly self: MemberExpression;
}
