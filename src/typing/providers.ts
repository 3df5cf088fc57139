import type { Expression, IfLoose, Loose, MemberExpression } from '../dsl/types/values.js';
import type { AwsFunctions } from '../providers/aws/dialect/types.js';
import type { AzureFunctions } from '../providers/azure/dialect/types.js';
import type { GoogleFunctions } from '../providers/google/dialect/types.js';
import type { HeatFunctions } from '../providers/heat/dialect/types.js';
import type { TerraformFunctions } from '../providers/terraform/dialect/types.js';

/** What differs between providers in the type of `t`. */
interface Providers {
  aws: { functions: AwsFunctions; expression: Expression };
  azure: { functions: AzureFunctions; expression: MemberExpression };
  google: { functions: GoogleFunctions; expression: Expression };
  heat: { functions: HeatFunctions; expression: Expression };
  terraform: { functions: TerraformFunctions; expression: MemberExpression };
  /** The functions are those of whichever provider the template is compiled for. */
  any: { functions: Loose; expression: Expression };
}

/** The provider of a definition. One for `'any'` serves them all. */
export type ProviderName = keyof Providers;

export type FunctionsOf<Provider extends ProviderName> = IfLoose<Provider, Loose, Providers[Provider]['functions']>;

export type ExpressionOf<Provider extends ProviderName> = IfLoose<Provider, Loose, Providers[Provider]['expression']>;
