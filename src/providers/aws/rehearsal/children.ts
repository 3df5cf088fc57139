import { suggest } from '../../../support/names.js';
import { own } from '../../../support/values.js';
import type { RehearsedStack } from '../../contract/rehearsal.js';
import { EvaluationError } from '../model/evaluator/values.js';
import type { Identity } from '../model/identity/index.js';
import { ACCOUNT, REGION, unknown } from '../model/identity/made-up.js';
import { uuid } from '../model/identity/names.js';

export function stackArn(name: string, seed: string): string {
  return `arn:aws:cloudformation:${REGION}:${ACCOUNT}:stack/${name}/${uuid(seed)}`;
}

/** A stack resource as its parent sees it. Without a `child`, its outputs are not known. */
export function stackIdentity(id: string, arn: string, child: RehearsedStack | undefined): Identity {
  return {
    ref: arn,
    attribute(attribute) {
      if (attribute === 'StackId') return arn;
      if (!child || !attribute.startsWith('Outputs.')) return unknown(arn, attribute);
      const name = attribute.slice('Outputs.'.length);
      const value = own(child.outputs, name);
      if (value !== undefined) return value;
      const hint = suggest(name, Object.keys(child.outputs));
      throw new EvaluationError(`the nested stack ${id} has no output '${name}'${hint ? ` (${hint})` : ''}`);
    },
  };
}
