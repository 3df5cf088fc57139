import type { JsonMap } from '../../../support/values.js';
import { isKnown, placeholder, splitAtMarks, unresolvedCall } from '../../../values/marks.js';
import type { Deployment, Environment } from '../model/evaluator/deployment.js';
import { evaluateNode } from '../model/evaluator/expressions.js';
import { toText } from '../model/evaluator/functions/values.js';
import type { Instance } from '../model/evaluator/instances.js';
import { OFFLINE, withUnknownParameters } from '../model/evaluator/offline.js';
import { couldEqual, hashLength } from '../model/evaluator/unknowns.js';
import type { ArmNode } from '../model/expression/index.js';
import { sameText } from '../model/keys.js';
import { parseId, segmentsOf } from '../model/resource-ids.js';

/** A resource as it is written in a template, or within another resource. Its `type` is in lower case. */
export interface Item extends Instance {
  readonly body: JsonMap;
}

/** The resources that a name or an ID matches. `certain` if no parameter values could make it match others. */
export interface Matches {
  readonly items: readonly Item[];
  readonly certain: boolean;
}

/** Each resource is checked once, for all the copies that its loop may make. */
const WITHOUT_UNROLLING: Environment = {
  ...OFFLINE,
  attempt(step, inputs, run) {
    if (step === 'count') return placeholder('count');
    return step === 'copyIndex' ? unresolvedCall(step, inputs) : OFFLINE.attempt(step, inputs, run);
  },
};

/** The known text around a name's unknown parts. A hash has a known length, so letters stand in for it. */
export function knownPieces(name: string): string[] {
  const filled = splitAtMarks(name).map((part, at) => (at % 2 && hashLength(part) === 13 ? 'a'.repeat(13) : part));
  return splitAtMarks(filled.join('')).filter((_, at) => at % 2 === 0);
}

export function labelOf({ path }: Item): string {
  return path.slice(1).join('.');
}

/** The resources of one template, and which of them a name or a resource ID means. */
export class Inventory {
  readonly items: readonly Item[];
  private readonly deployment: Deployment;

  constructor(template: JsonMap) {
    this.deployment = withUnknownParameters(template, WITHOUT_UNROLLING);
    this.items = this.deployment
      .instances()
      .map((each) => ({ ...each, body: each.written, type: each.type.toLowerCase().replace(/\/$/, '') }));
  }

  find(node: ArmNode): Matches {
    const wanted = toText(evaluateNode(node, this.deployment.frame));
    // An ID may be written from its namespace on. Whatever scope it names, it is matched by its type and name.
    const id = /^\/?\w+(\.\w+)+\//.test(wanted) ? `/providers/${wanted}` : wanted;
    const isId = id.startsWith('/') && segmentsOf(id).filter(Boolean).length % 2 === 0;
    const { type, name } = isId ? parseId(id) : { type: undefined, name: wanted };
    const typed = this.items.filter((item) => type === undefined || couldEqual(item.type, type));
    const namesOf = (item: Item): readonly string[] => (isId ? [item.name] : [...item.symbols, ...item.aliases]);
    const items = typed.filter((item) => namesOf(item).some((own) => sameText(own, name)));
    if (items.length > 0) return { items, certain: true };
    // A part that is unknown may hold more of an ID.
    const isOpen = !isId && (!isKnown(name) || id !== wanted);
    return { items, certain: !isOpen && !typed.some((item) => namesOf(item).some((own) => couldEqual(own, name))) };
  }
}
