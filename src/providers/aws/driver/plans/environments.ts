// The two environments of an update: what a live stack holds, and what it will be given. A value that cannot be read
// is a mark. It is the same mark on both sides if the value is sure to stay, and otherwise one that `mayChange`.

import { asMap, type Json } from '../../../../support/values.js';
import {
  computed,
  dependenciesOf,
  isKnown,
  isSecret,
  placeholder,
  readable,
  SECRET,
} from '../../../../values/marks.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { Differs } from '../../model/compare-properties.js';
import { isSame } from '../../model/equality.js';
import { argumentOf, isIdentityAttribute } from '../../model/evaluator/attributes.js';
import type { Environment, KnownResource, Resource } from '../../model/evaluator/environment.js';
import { markDynamicReferences } from '../../model/evaluator/marked-text.js';
import { readParameter } from '../../model/parameters.js';
import { regionalParameters } from '../../model/partitions.js';
import type { StackUpdate } from './stack-update.js';

const UNSETTLED = '(unsettled)';
const OUTPUTS = 'Outputs.';

/** A value that is not known, and is like no value on the other side. It is secret if one of its `sources` is. */
function mayChange(side: 'before' | 'after', name: string, ...sources: (Json | undefined)[]): string {
  return computed(name, [placeholder(side, UNSETTLED), ...sources.map((each) => each ?? null)]);
}

export const differs: Differs = (before = null, after = null) =>
  !dependenciesOf([before, after]).includes(UNSETTLED) && !isSame(readable(before), readable(after));

export function environmentBefore(stack: StackUpdate): Environment {
  return {
    parameter: (name) => withSecrecy(stack, name, parameterBefore(stack, name)),
    pseudoParameter: (name) => pseudoParameter(stack, name),
    resource: (id, evaluated) => ({
      ref: liveResource(stack, id).ref,
      attribute(name) {
        if (!evaluated || !name.startsWith(OUTPUTS)) return liveResource(stack, id).attribute(name);
        const child = stack.child(id);
        const output = liveOutput(child, name.slice(OUTPUTS.length));
        // A child that was updated directly may have other outputs than those that this stack last read.
        return child.holdsDirectUpdate ? mayChange('before', name, output) : output;
      },
    }),
  };
}

export function environmentAfter(stack: StackUpdate): Environment {
  return {
    parameter: (name) => withSecrecy(stack, name, parameterAfter(stack, name)),
    pseudoParameter: (name) =>
      name === 'AWS::NotificationARNs' && stack.facts.mayTouchAnything
        ? mayChange('after', name)
        : pseudoParameter(stack, name),
    resource: (id, evaluated) => resourceAfter(stack, id, evaluated),
    // `Fn::ImportValue` is not among these, because CloudFormation refuses to change an export that is in use.
    stackOutput: (_, name) => mayChange('after', name),
    dynamicReference: (_, mark) => mayChange('after', 'resolve', mark),
  };
}

function pseudoParameter({ facts, path }: StackUpdate, name: string): Json {
  return (
    regionalParameters(facts.region)[name] ?? placeholder(name.startsWith('AWS::Stack') ? pathOf(path, name) : name)
  );
}

/** Undefined for a text with a `?`, which CloudFormation gives in place of every character outside ASCII. */
function ifIntact(text: string | undefined): string | undefined {
  return text?.includes('?') ? undefined : text;
}

function liveResource(stack: StackUpdate, id: string): KnownResource {
  const path = pathOf(stack.path, id);
  return {
    ref: () => ifIntact(stack.live?.resources.get(id)?.physicalId) ?? placeholder(path),
    attribute: (name) => placeholder(`${path}.${name}`),
  };
}

function liveOutput(child: StackUpdate, name: string): Json {
  const evaluated = child.old.output(name);
  const live = isSecret(evaluated) ? undefined : ifIntact(child.live?.outputs.get(name));
  return live ?? evaluated ?? placeholder(pathOf(child.path, name));
}

function resourceAfter(stack: StackUpdate, id: string, evaluated: Resource | undefined): KnownResource {
  const fate = stack.fateOf(id, evaluated);
  const [live, path] = [liveResource(stack, id), pathOf(stack.path, id)];
  return {
    ref: () => (fate === 'may-be-new' ? mayChange('after', path) : live.ref()),
    attribute(name) {
      if (evaluated && name.startsWith(OUTPUTS))
        return outputAfter(stack.child(id), name.slice(OUTPUTS.length), fate === 'unchanged');
      const isKept = fate === 'in-place' && evaluated && isIdentityAttribute(stack.facts.catalog, evaluated.type, name);
      return fate === 'unchanged' || isKept ? live.attribute(name) : mayChange('after', `${path}.${name}`);
    },
  };
}

/** `isUnchanged` counts only for a child whose template is not known. */
function outputAfter(child: StackUpdate, name: string, isUnchanged: boolean): Json {
  const next = child.next.output(name);
  const isKept = child.after.Resources ? isSame(child.old.output(name), next) : isUnchanged;
  const value = isKept ? liveOutput(child, name) : next;
  return value === undefined || child.live?.failed || child.hasMacros
    ? mayChange('after', pathOf(child.path, name), value)
    : value;
}

/** What the parent passes for a parameter, or else its default. */
function passedValue(stack: StackUpdate, side: 0 | 1, name: string): Json | undefined {
  const resource = stack.parent?.stack[side === 0 ? 'old' : 'next'].declared.get(stack.parent.id);
  return resource && (argumentOf(resource, name) ?? asMap(stack.pair('Parameters', name)[side]).Default);
}

function parameterBefore(stack: StackUpdate, name: string): Json {
  const { facts, live, parent } = stack;
  const passed = passedValue(stack, 0, name);
  const held = isSecret(passed) ? undefined : ifIntact(live?.parameters.get(name));
  if (held !== undefined) return held;
  const path = pathOf(stack.path, name);
  if (parent) return passed === undefined || live?.updatedDirectly ? mayChange('before', path, passed) : passed;
  const text = isIndirect(stack, name) ? undefined : ifIntact(facts.parameterTexts?.get(name)?.before);
  return text ?? (facts.changedParameters.has(name) ? mayChange('before', path) : placeholder(path));
}

function parameterAfter(stack: StackUpdate, name: string): Json {
  const { facts, live, parent } = stack;
  const [old, next] = stack.pair('Parameters', name).map((declaration) => readParameter(asMap(declaration)));
  const passed = passedValue(stack, 1, name);
  const unknown = mayChange('after', pathOf(stack.path, name), passed);
  if (!parent && !facts.changedParameters.has(name) && old?.indirect === next?.indirect)
    return parameterBefore(stack, name);
  if (isIndirect(stack, name)) return unknown;
  if (!parent) return facts.parameterTexts?.get(name)?.after ?? unknown;
  if (isKnown(passed) || !isSame(passedValue(stack, 0, name), passed)) return passed ?? unknown;
  return live?.updatedDirectly ? unknown : parameterBefore(stack, name);
}

/** Whether a parameter's value comes from Parameter Store, on either side. */
function isIndirect(stack: StackUpdate, name: string): boolean {
  return stack.pair('Parameters', name).some((declaration) => readParameter(asMap(declaration)).indirect);
}

/** A parameter that is secret on one side is so on both. A default that is a secret's dynamic reference counts too. */
function withSecrecy(stack: StackUpdate, name: string, value: Json): Json {
  const infos = stack.pair('Parameters', name).map((declaration) => readParameter(asMap(declaration)));
  const isHidden = infos.some((info) => info.secret || isSecret(markDynamicReferences(String(info.default))));
  return isHidden ? computed(name, [SECRET, String(value)]) : value;
}
