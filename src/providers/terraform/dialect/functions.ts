import { show } from '../../../dsl/definitions/options.js';
import type { FunctionTools } from '../../../dsl/dialect/dialect.js';
import type { Expression } from '../../../dsl/values/expression.js';
import { SparkleError } from '../../../support/errors.js';
import { checkArgumentCount } from '../../shared/argument-count.js';
import { words } from '../../shared/check-helpers.js';
import { isIdentifier } from '../model/syntax.js';

/** The functions of Terraform and OpenTofu, and the operators, by their least and greatest number of arguments. */
// biome-ignore format: one name a line would take 120 lines
export const SIGNATURES = [
  [0, 0, ['plantimestamp', 'timestamp', 'uuid']],
  [1, 1, ['abs', 'abspath', 'alltrue', 'anytrue', 'base64decode', 'base64encode', 'base64gunzip', 'base64gzip',
    'base64sha256', 'base64sha512', 'basename', 'can', 'ceil', 'chomp', 'cidrnetmask', 'compact', 'csvdecode', 'dirname',
    'distinct', 'ephemeralasnull', 'file', 'filebase64', 'filebase64sha256', 'filebase64sha512', 'fileexists', 'filemd5',
    'filesha1', 'filesha256', 'filesha512', 'flatten', 'floor', 'issensitive', 'jsondecode', 'jsonencode', 'keys',
    'length', 'lower', 'md5', 'nonsensitive', 'not', 'one', 'pathexpand', 'reverse', 'sensitive', 'sha1', 'sha256',
    'sha512', 'signum', 'sort', 'strrev', 'sum', 'title', 'tobool', 'tolist', 'tomap', 'tonumber', 'toset', 'tostring',
    'transpose', 'trimspace', 'upper', 'urldecode', 'urlencode', 'values', 'yamldecode', 'yamlencode']],
  [2, 2, ['chunklist', 'cidrcontains', 'cidrhost', 'contains', 'element', 'endswith', 'equals', 'fileset', 'formatdate',
    'indent', 'index', 'log', 'parseint', 'pow', 'regex', 'regexall', 'rsadecrypt', 'setsubtract', 'split', 'startswith',
    'strcontains', 'templatefile', 'templatestring', 'textdecodebase64', 'textencodebase64', 'timeadd', 'timecmp', 'trim',
    'trimprefix', 'trimsuffix', 'uuidv5', 'zipmap']],
  [3, 3, ['cidrsubnet', 'if', 'matchkeys', 'replace', 'slice', 'substr']],
  [1, 2, ['bcrypt']],
  [2, 3, ['lookup']],
  [1, 3, ['range']],
  [0, Infinity, ['merge']],
  [1, Infinity, ['cidrsubnets', 'coalesce', 'coalescelist', 'concat', 'format', 'formatlist', 'max',
    'min', 'setintersection', 'setunion', 'try']],
  [2, Infinity, ['and', 'join', 'or', 'setproduct']],
] as const;

export function terraformFunctions(tools: FunctionTools): Record<string, unknown> {
  const functions: Record<string, unknown> = {
    call(name: unknown, ...args: unknown[]): Expression {
      if (typeof name === 'string' && name.split('::').every(isIdentifier)) return tools.call(name, args);
      throw new SparkleError(
        `t.fn.call takes a function's name, such as 'provider::aws::arn_parse', not ${show(name)}`,
      );
    },
    expr(code: unknown): Expression {
      if (typeof code !== 'string' || code.trim() === '') {
        throw new SparkleError(`t.fn.expr takes the text of a Terraform expression, not ${show(code)}`);
      }
      return tools.native(/^\$\{[\s\S]*\}$/.test(code) ? code.slice(2, -1) : code);
    },
  };
  for (const name of words('count each path self terraform')) functions[name] = tools.native(name);
  for (const [least, most, names] of SIGNATURES) {
    for (const name of names) {
      functions[name] = (...args: unknown[]): Expression => {
        checkArgumentCount(name, args, least, most);
        return tools.call(name, args);
      };
    }
  }
  return functions;
}
