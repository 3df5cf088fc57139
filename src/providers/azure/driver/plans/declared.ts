// Lists the resources that a template would deploy, for the parts of it that what-if does not preview.
import type { Json } from '../../../../support/values.js';
import { isKnown } from '../../../../values/marks.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { Deployment } from '../../model/evaluator/deployment.js';
import type { Instance } from '../../model/evaluator/instances.js';
import { field, isDeployment } from '../../model/keys.js';
import { without } from '../../model/outline.js';

/** One resource of a template or of its children. Each copy of a loop is one, if their count is known. */
export interface Declared extends Pick<Instance, 'type' | 'name' | 'scope'> {
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** The name as the template spells it. */
  readonly label: string;
  /** Equal for two declarations whose IDs are computed in the same way. */
  readonly identity: string;
  /** The unknown conditions and loop counts that it depends on, those of the deployments above it included. */
  readonly conditions: readonly Json[];
  /** Whether it stands for an unknown number of copies. */
  readonly isRepeated: boolean;
  /** Whether it stands for all the resources of a linked template, which may be of any type. */
  readonly isLinked: boolean;
  /** Whether a deployment above it takes a value that is only read during the deployment. What-if may skip those. */
  readonly takesRuntimeValues: boolean;
  readonly body: Json;
}

type Inherited = Pick<Declared, 'stack' | 'conditions' | 'isRepeated' | 'takesRuntimeValues'>;

const ROOT: Inherited = { stack: '', conditions: [], isRepeated: false, takesRuntimeValues: false };

export function declaredIn(deployment: Deployment, above: Inherited = ROOT): Declared[] {
  return [...deployment.resources().keys()].flatMap((instance): Declared | Declared[] => {
    const { type, name, scope, written } = instance;
    const declared = {
      ...{ ...above, type, name, scope, label: labelOf(instance) },
      identity: JSON.stringify([type, scope, name]).toLowerCase(),
      conditions: [...above.conditions, ...instance.conditions],
      isRepeated: above.isRepeated || instance.counts.length > 0,
    };
    if (!isDeployment(written)) {
      const body = without(deployment.definitionOf(instance), 'type', 'name', 'apiVersion', 'scope');
      return { ...declared, isLinked: false, body };
    }
    const passed = JSON.stringify(field(written, 'properties', 'parameters') ?? {});
    const inherited = {
      ...declared,
      stack: pathOf(above.stack, isKnown(name) ? name : declared.label),
      takesRuntimeValues: above.takesRuntimeValues || /\b(references?|list\w*)\(/i.test(passed),
    };
    const child = deployment.childOf(instance);
    return child ? declaredIn(child, inherited) : { ...inherited, isLinked: true, body: {} };
  });
}

function labelOf({ written, parent, type }: Instance): string {
  const isRelative = parent !== undefined && type !== field(written, 'type');
  return `${isRelative ? `${labelOf(parent)}/` : ''}${field(written, 'name')}`;
}
