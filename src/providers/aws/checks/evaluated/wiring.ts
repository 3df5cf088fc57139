// Carries references through nested stacks: down as parameters, and up as outputs.
import { asMap, dig, type Json, type JsonMap, mapValues, type Path } from '../../../../support/values.js';
import { isKnown, splitAtMarks } from '../../../../values/marks.js';
import type { CheckOptions, StackView } from '../../../contract/checks.js';
import { hasTemplateMacro } from '../../model/declared-names.js';
import { unknownResource } from '../../model/evaluator/attributes.js';
import type { KnownResource, Resource } from '../../model/evaluator/environment.js';
import { type Scenario, type Scenarios, scenariosOf } from '../scenario.js';
import type { StandIns } from './stand-ins.js';

const OUTPUT = 'Outputs.';

/** A stack under a deployment's values. In `sent`, each reference to a resource is a mark that `standIns` knows. */
export function wiredScenarios(view: StackView, options: CheckOptions, standIns: StandIns): Scenarios {
  function resource(id: string, evaluated?: Resource): KnownResource {
    if (!evaluated) return unknownResource(id);
    const properties = asMap(evaluated.body.Properties);
    const isNamed = Object.keys(properties).some((key) => /(Name|Identifier)$/.test(key));
    const reference = { id, type: evaluated.type, isNamed };
    const child = view.children.get(id);
    let inner: Scenario | undefined;
    return {
      ref: () => standIns.markOf(reference),
      attribute(attribute) {
        if (!child || !attribute.startsWith(OUTPUT)) return standIns.markOf({ ...reference, attribute });
        const parameters = argumentsOf(properties.Parameters, view, id, standIns);
        inner ??= wiredScenarios(child, { region: options.region, parameters }, standIns).sent;
        const name = attribute.slice(OUTPUT.length);
        const output = wired(inner.stack.output(name), child, ['Outputs', name, 'Value'], standIns);
        // A known output may come from a parameter that the deployment gives the child directly.
        return isKnown(output) ? unknownResource(id).attribute(attribute) : output;
      },
    };
  }
  return scenariosOf(view.template, options, resource);
}

export function optionsForChild(
  view: StackView,
  id: string,
  options: CheckOptions,
  sent: Scenario,
  standIns: StandIns,
): CheckOptions {
  const handed = asMap(dig(view.template, ['Resources', id, 'Properties', 'Parameters']));
  // One that is `AWS::NoValue`, or a map, counts as not known.
  const evaluated = mapValues(handed, (value): Json => sent.stack.value(value) ?? null);
  return {
    ...options,
    parameters: argumentsOf(evaluated, view, id, standIns),
    unused: options.unused || sent.reaches(['Resources', id]) === false,
  };
}

function argumentsOf(evaluated: Json | undefined, view: StackView, id: string, standIns: StandIns): JsonMap {
  return mapValues(asMap(evaluated), (value, name) =>
    wired(value, view, ['Resources', id, 'Properties', 'Parameters', name], standIns),
  );
}

/** A value as another stack gets it, where each reference knows its place. Null if any other part is unknown. */
function wired(value: Json | undefined, { stack, template }: StackView, path: Path, standIns: StandIns): Json {
  // A macro may put another reference in its place.
  if (typeof value !== 'string' || hasTemplateMacro(template)) return isKnown(value) ? (value ?? null) : null;
  const parts = splitAtMarks(value).map((part, at) => {
    const reference = standIns.referenceIn(part);
    if (!reference) return at % 2 === 0 ? part : undefined;
    return standIns.markOf({ wiredFrom: { stack: stack.path, path }, ...reference });
  });
  return parts.includes(undefined) ? null : parts.join('');
}
