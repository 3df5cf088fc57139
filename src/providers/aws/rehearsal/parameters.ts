import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own, put } from '../../../support/values.js';
import type { ParameterInfo, Values } from '../../contract/provider.js';
import type { EvaluationContext } from '../../contract/rehearsal.js';
import { violatedConstraint } from '../../neutral/constraints.js';
import { isListType, readParameter } from '../model/parameters.js';
import { hex, isOpaque, unknown } from './values.js';

export interface Bound {
  /** As the stack reports them: all text. */
  readonly values: Record<string, string>;
  /** As `Ref` gives them. */
  readonly refs: JsonMap;
  /** Why CloudFormation would refuse them. */
  readonly problems: string[];
}

export function bindParameters(template: JsonMap, given: Values, context: EvaluationContext): Bound {
  const declared = asMap(template.Parameters);
  const bound: Bound = { values: {}, refs: {}, problems: [] };
  for (const name of Object.keys(given).filter((each) => !Object.hasOwn(declared, each))) {
    const hint = suggest(name, Object.keys(declared));
    bound.problems.push(`the template has no parameter '${name}'${hint ? ` (${hint})` : ''}`);
  }
  for (const [name, declaration] of Object.entries(declared)) {
    const info = readParameter(asMap(declaration));
    const supplied = own(given, name) ?? (info.default as Json | undefined);
    if (supplied === undefined) bound.problems.push(`the parameter '${name}' has no value`);
    const value = supplied === undefined ? unknown(name) : asList(supplied).join(',');
    const isList = info.kind === 'list';
    const items = isList ? value.split(',').map((item) => item.trim()) : [value];
    const demand = isOpaque(value) ? undefined : violatedConstraint(value, info);
    if (demand) {
      const shown = info.secret ? '' : `, not '${value.length > 80 ? `${value.slice(0, 80)}…` : value}'`;
      const why = info.constraintDescription ? `: ${info.constraintDescription}` : '';
      bound.problems.push(`the parameter '${name}' ${demand}${shown}${why}`);
    }
    put(bound.values, name, value);
    put(bound.refs, name, info.indirect ? lookUp(name, value, info, context) : isList ? items : value);
  }
  return bound;
}

/** There is no Parameter Store here, so the value behind a name is made up, and the same each time. */
function lookUp(name: string, key: string, info: ParameterInfo, context: EvaluationContext): Json {
  context.note(`the value of ${name} would come from Parameter Store, and is made up`);
  const value = info.type.includes('Image::Id') ? `ami-0${hex(key).slice(0, 16)}` : unknown(key);
  return isListType(info.type) ? [value] : value;
}
