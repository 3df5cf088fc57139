import type { Origin } from '../../dsl/origin.js';
import type { Step } from '../../dsl/tree/branch.js';
import { stepsTo } from '../../dsl/tree/tree.js';
import { Expression, type Term } from '../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../dsl/values/value.js';
import type { Provider } from '../../providers/contract/provider.js';
import { capitalise } from '../../support/names.js';
import { asMap } from '../../support/values.js';
import type { Composed } from '../compose/composed.js';
import { withoutOrigins } from './conditions.js';

/** A parameter or output of one stack. */
export interface Port {
  readonly stack: Composed;
  readonly name: string;
}

/** What to pass in place of an output while a stack on its way does not exist. */
export interface Guard {
  /** Those stacks, each with its condition. */
  readonly optional: ReadonlyMap<Composed, Value>;
  readonly fallback: Value;
}

type Section = 'parameters' | 'outputs';

/** Reads and writes the parameters and outputs of stacks, and the values that parents hand to children. */
export class Wiring {
  /** The outputs and parameters that were added to each stack to pass values on, by the value that they pass. */
  private readonly relays = new Map<Composed, Map<string, string>>();

  constructor(readonly provider: Provider) {}

  section(stack: Composed, section: Section): ValueMap {
    return asMap(stack.tree.read(stepsTo([this.provider.dialect.keys[section]])));
  }

  /**
   * The form in which names are compared, since an imported template keeps its own spelling. The first letter's case
   * is ignored on every provider, so a portable template is wired alike on all.
   */
  key(name: string): string {
    return capitalise(this.provider.dialect.logicalName(name));
  }

  declaration({ stack, name }: Port, section: Section): ValueMap {
    return asMap(stack.tree.read(this.steps(section, name)));
  }

  declares({ stack, name }: Port): boolean {
    return stack.tree.find(this.steps('parameters', name)) !== undefined;
  }

  originOf({ stack, name }: Port, section: Section): Origin {
    return stack.tree.find(this.steps(section, name))?.origin ?? stack.origin;
  }

  /** Adds to a declaration, or makes it. `name` is used as it is, with no casing. */
  declare({ stack, name }: Port, section: Section, declaration: ValueMap, cause: Composed): void {
    const steps = this.steps(section, name);
    const { keys } = this.provider.dialect;
    const isFinal = stack.tree.spell(stepsTo([keys[section], name]))[1] === name;
    stack.tree.merge(isFinal ? stepsTo([keys[section], name]) : steps, declaration, this.author(cause));
  }

  /** The values that a child's parent hands it, by the names that they were written under. */
  handedTo(child: Composed): ValueMap {
    return asMap(child.parent?.tree.read(this.handingSteps(child)));
  }

  handed(port: Port): Value | undefined {
    return port.stack.parent?.tree.read(this.handedSteps(port));
  }

  originOfHanded(port: Port): Origin {
    return port.stack.parent?.tree.find(this.handedSteps(port))?.origin ?? port.stack.origin;
  }

  /** Sets or removes the value that a stack's parent hands it. */
  hand(port: Port, value: Value | undefined, origin?: Origin): void {
    const author = origin ? { origin, exact: false } : this.author(port.stack);
    port.stack.parent?.tree.set(this.handedSteps(port), value, author);
  }

  /** A reference to a parameter, for the stack that declares it. */
  reference({ name }: Port, cause: Composed): Expression {
    return this.expression({ kind: 'ref', target: { name, section: this.provider.dialect.keys.parameters } }, cause);
  }

  /** Passes an output up, and gives its value as `ancestor` sees it. */
  carryUp(source: Port, ancestor: Composed, cause: Composed, guard?: Guard): Expression {
    const { dialect, nesting } = this.provider;
    const declaration = this.declaration(source, 'outputs');
    let carried = `up ${describePort(source)}`;
    let port = source;
    for (;;) {
      const target = { name: port.stack.path.at(-1) as string, section: dialect.keys.resources, isEmitted: true };
      let value = this.expression({ kind: 'stackOutput', target, output: port.name }, cause);
      const condition = guard?.optional.get(port.stack);
      if (guard && condition !== undefined && nesting.conditions) {
        value = this.expression(nesting.conditions.choose(condition, value, guard.fallback), cause);
        carried += describeGuard(guard);
      }
      const above = port.stack.parent;
      if (!above || above === ancestor) return value;
      port = this.relay(above, 'outputs', carried, source.name, (made) =>
        this.declare(made, 'outputs', nesting.relayOutput(declaration, value), cause),
      );
    }
  }

  /** Passes a value of `ancestor` down to a parameter. `carried` identifies the value, so that relays can be shared. */
  carryDown(value: Value, carried: string, ancestor: Composed, consumer: Port): void {
    const declaration = this.provider.nesting.relayParameter(this.declaration(consumer, 'parameters'));
    const valueIn = (stack: Composed): Value => {
      if (stack === ancestor || !stack.parent) return value;
      const { parent } = stack;
      const port = this.relay(stack, 'parameters', carried, consumer.name, (made) => {
        this.declare(made, 'parameters', declaration, consumer.stack);
        this.hand(made, valueIn(parent));
      });
      return this.reference(port, consumer.stack);
    };
    this.hand(consumer, valueIn(consumer.stack.parent ?? ancestor));
  }

  /** `wanted`, or the first numbered form of it that is not yet used in this stack. */
  freeName(stack: Composed, section: Section, wanted: string): string {
    const { keys } = this.provider.dialect;
    // Parameters and resources share one namespace.
    const sections = section === 'outputs' ? [keys.outputs] : [keys.parameters, keys.resources];
    const taken = (name: string): boolean =>
      (section === 'parameters' && (stack.keptNames.has(name) || this.handed({ stack, name }) !== undefined)) ||
      sections.some((key) => stack.tree.find(stepsTo([key, name])));
    // ARM takes `count` and `Count` for one name.
    const forms = (name: string): string[] => [capitalise(name), name.charAt(0).toLowerCase() + name.slice(1)];
    let name = wanted;
    for (let number = 2; forms(name).some(taken); number++) name = `${wanted}${number}`;
    return name;
  }

  private relay(stack: Composed, section: Section, carried: string, wanted: string, make: (port: Port) => void): Port {
    const relays = this.relays.get(stack) ?? new Map<string, string>();
    this.relays.set(stack, relays);
    const known = relays.get(carried);
    if (known !== undefined) return { stack, name: known };
    const port = { stack, name: this.freeName(stack, section, wanted) };
    relays.set(carried, port.name);
    make(port);
    return port;
  }

  private steps(section: Section, name: string): Step[] {
    return [...stepsTo([this.provider.dialect.keys[section]]), { key: name, exact: true }];
  }

  private handingSteps(child: Composed): Step[] {
    const { dialect, nesting } = this.provider;
    return stepsTo([dialect.keys.resources, child.path.at(-1) ?? '', ...nesting.parametersPath]);
  }

  private handedSteps({ stack, name }: Port): Step[] {
    return [...this.handingSteps(stack), { key: name, exact: true }];
  }

  private expression(term: Term, cause: Composed): Expression {
    return new Expression(term, this.author(cause).origin, true);
  }

  /** What wiring writes is attributed to the `t.nest` call of the stack that needed it. */
  private author({ origin, path }: Composed): { origin: Origin; exact: false } {
    const layer = { ...origin.layer, kind: 'nesting' as const, name: path.join('/'), caller: origin, exact: false };
    return { origin: { layer, place: origin.place }, exact: false };
  }
}

/** Such as `Platform/Network.VpcId`. */
export function describePort({ stack, name }: Port): string {
  return `${stack.path.join('/')}.${name}`;
}

/** Consumers with different defaults cannot share a relay, so the fallback is a part of what a relay carries. */
export function describeGuard(guard: Guard | undefined): string {
  return guard ? ` or ${JSON.stringify(withoutOrigins(guard.fallback))}` : '';
}
