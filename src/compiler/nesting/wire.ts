import { isDeepStrictEqual } from 'node:util';
import { foldKey } from '../../dsl/dialect/shape.js';
import { problemAt } from '../../dsl/origin.js';
import type { ValueMap } from '../../dsl/values/value.js';
import type { EmitContext } from '../../providers/contract/provider.js';
import { isMap } from '../../support/values.js';
import { type Composed, family } from '../compose/composed.js';
import { fallbackFor, optionalStacks } from './conditions.js';
import { matchExplicit } from './explicit.js';
import { Sources } from './sources.js';
import { describeGuard, describePort, type Guard, type Port, type Wiring } from './wiring.js';

/** How the parameters of nested stacks are filled, as `--apply-nesting` chooses. */
export type NestingMode = 'deep' | 'shallow' | 'none';

/** Fills each child's parameters: an explicit value, else an ancestor's parameter, else the nearest output. */
export function wire(root: Composed, mode: NestingMode, wiring: Wiring, report: EmitContext): void {
  const sources = new Sources(root, wiring);
  const children = family(root).slice(1);
  for (const child of children) matchExplicit(child, sources, wiring, report);
  if (mode === 'none') return;

  for (const consumer of children.flatMap((child) => unfilled(child, wiring))) {
    if (!isUnique(wiring.declaration(consumer, 'parameters'))) fill(consumer, sources, wiring, report);
  }
  if (mode === 'shallow') liftToRoot(root, wiring, report);
  if (wiring.provider.nesting.liftsRequired) liftRequired(root, children, wiring);
}

/** Makes each parameter that has neither a value nor a default a parameter of the root, named `child__name`. */
function liftRequired(root: Composed, children: readonly Composed[], wiring: Wiring): void {
  for (const port of children.flatMap((child) => unfilled(child, wiring))) {
    if (wiring.provider.parameter(wiring.declaration(port, 'parameters')).default !== undefined) continue;
    lift(root, port, wiring.freeName(root, 'parameters', [...port.stack.path, port.name].join('__')), wiring);
  }
}

/** The parameters of a child for which its parent passes no value. */
export function unfilled(child: Composed, wiring: Wiring): Port[] {
  const handed = wiring.handedTo(child);
  const declared = Object.entries(wiring.section(child, 'parameters'));
  return declared
    .filter(([name, value]) => isMap(value) && !Object.hasOwn(handed, name))
    .map(([name]) => ({ stack: child, name }));
}

/** Declares a parameter of the root that stands for a child's, and passes it down. */
export function lift(root: Composed, consumer: Port, name: string, wiring: Wiring): void {
  const port = { stack: root, name };
  if (!wiring.declares(port)) {
    const { provider } = wiring;
    const declaration = wiring.declaration(consumer, 'parameters');
    // The child resolves a Parameter Store name itself, so the root must pass the name on as plain text.
    const direct = provider.parameter(declaration).indirect ? provider.nesting.relayParameter(declaration) : {};
    wiring.declare(port, 'parameters', declaration, consumer.stack);
    wiring.declare(port, 'parameters', direct, consumer.stack);
  }
  wiring.carryDown(wiring.reference(port, consumer.stack), describePort(port), root, consumer);
}

function isUnique(declaration: ValueMap): boolean {
  return Object.entries(declaration).some(([key, value]) => foldKey(key) === 'stackunique' && value === true);
}

function fill(consumer: Port, sources: Sources, wiring: Wiring, report: EmitContext): void {
  const { stack, name } = consumer;
  const read = (port: Port): ReturnType<typeof wiring.provider.parameter> =>
    wiring.provider.parameter(wiring.declaration(port, 'parameters'));
  const inherited = sources.ancestorParameter(consumer);
  if (inherited) {
    wiring.carryDown(wiring.reference(inherited, stack), describePort(inherited), inherited.stack, consumer);
    if (read(inherited).indirect && read(consumer).indirect) {
      const message = `${describePort(consumer)} is handed a value that its ancestor has already looked up`;
      report.warn(problemAt(wiring.originOf(consumer, 'parameters'), message, 'give one of the two a plain type'));
    }
    return;
  }

  const { ancestor, outputs: [source, ...rivals] = [] } = sources.nearestOutputs(consumer) ?? {};
  if (!ancestor || !source) {
    const [parameter, output] = [sources.alikeParameter(consumer), sources.alikeOutput(consumer)];
    const alike = parameter
      ? `its ancestor's parameter ${parameter.name}`
      : output && `the output ${describePort(output)}`;
    if (!alike) return;
    const message = `${describePort(consumer)} is not filled by ${alike}, whose letter case differs`;
    const hint = 'spell the two alike, or mark the parameter stackUnique';
    report.warn(problemAt(wiring.originOf(consumer, 'parameters'), message, hint));
    return;
  }
  if (rivals.length > 0) {
    const names = [source, ...rivals].map((port) => port.stack.path.join('/')).join(' and ');
    const message = `the parameter ${name} of ${stack.path.join('/')} has equally near sources: ${names}`;
    const hint = `choose one: t.nest(…, { parameters: { ${name}: t.stackOutput(stack, '${source.name}') } })`;
    report.error(problemAt(stack.origin, message, hint));
    return;
  }
  const guard = guardFor(source, ancestor, consumer, wiring, report);
  const value = wiring.carryUp(source, ancestor, stack, guard);
  wiring.carryDown(value, `down ${describePort(source)}${describeGuard(guard)}`, ancestor, consumer);
  if (read(consumer).secret && !wiring.provider.nesting.hidesOutputs) {
    const message = `the secret ${describePort(consumer)} is fed by the output ${describePort(source)}, and outputs are not hidden`;
    report.warn(problemAt(wiring.originOf(source, 'outputs'), message, 'output the name of the secret, not its value'));
  }
}

/** Undefined if the source exists whenever the consumer does, or if an error was reported. */
function guardFor(
  source: Port,
  ancestor: Composed,
  consumer: Port,
  wiring: Wiring,
  report: EmitContext,
): Guard | undefined {
  const { provider } = wiring;
  const optional = optionalStacks(source.stack, ancestor, consumer.stack, provider);
  const [deepest] = optional.keys();
  if (!deepest || !provider.nesting.conditions) return undefined;
  const info = provider.parameter(wiring.declaration(consumer, 'parameters'));
  const isHandedDirectly = deepest.parent === ancestor && consumer.stack.parent === ancestor;
  const fallback = fallbackFor(info, isHandedDirectly, provider.nesting.conditions);
  if ('value' in fallback) return { optional, fallback: fallback.value };

  const [from, to, missing] = [source.stack, consumer.stack, deepest].map(({ path }) => path.join('/'));
  const within = from === missing ? '' : ` within ${missing}`;
  const message = `the parameter ${consumer.name} of ${to} ${fallback.obstacle}, and is filled from ${from}${within}, which exists only under a condition`;
  const hint = `give the parameter a plain default, give ${to} the same condition, or pass a value in the parameters of t.nest`;
  report.error(problemAt(consumer.stack.origin, message, hint));
  return undefined;
}

/** Children share a lifted parameter by name, unless theirs is `stackUnique`. */
function liftToRoot(root: Composed, wiring: Wiring, report: EmitContext): void {
  const lifted = new Map<string, { name: string; first: Port }>();
  const defaultOf = (port: Port): unknown => wiring.provider.parameter(wiring.declaration(port, 'parameters')).default;
  for (const [childName, child] of root.children) {
    for (const consumer of unfilled(child, wiring)) {
      const unique = isUnique(wiring.declaration(consumer, 'parameters'));
      const wanted = unique ? wiring.provider.dialect.logicalName(`${childName}_${consumer.name}`) : consumer.name;
      const shared = (unique ? undefined : lifted.get(wiring.key(wanted))) ?? {
        name: wiring.freeName(root, 'parameters', wanted),
        first: consumer,
      };
      if (!unique) lifted.set(wiring.key(wanted), shared);
      lift(root, consumer, shared.name, wiring);
      if (isDeepStrictEqual(defaultOf(shared.first), defaultOf(consumer))) continue;
      const message = `${describePort(consumer)} now shares the default of ${describePort(shared.first)}, which differs`;
      report.warn(
        problemAt(wiring.originOf(consumer, 'parameters'), message, 'to keep them apart, set stackUnique: true'),
      );
    }
  }
}
