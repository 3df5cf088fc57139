import { isWithin } from '../../support/values.js';
import { type Composed, family } from '../compose/composed.js';
import { COMPILE_STATE } from '../state/state.js';
import type { Port, Wiring } from './wiring.js';

/** The outputs that are nearest to a consumer, and the ancestor where their paths meet. */
export interface Nearest {
  readonly ancestor: Composed;
  readonly outputs: readonly Port[];
}

interface Declared {
  readonly name: string;
  readonly key: string;
}

/** An index of the parameters and outputs that the stacks declare, made before wiring adds any. */
export class Sources {
  private readonly parameters = new Map<Composed, readonly Declared[]>();
  /** By name in lower case, so that names which differ only by case can be found. */
  private readonly outputs = new Map<string, Port[]>();

  constructor(
    root: Composed,
    private readonly wiring: Wiring,
  ) {
    for (const stack of family(root)) {
      const own = Object.keys(wiring.section(stack, 'parameters')).map((name) => ({ name, key: wiring.key(name) }));
      this.parameters.set(stack, own);
      for (const name of Object.keys(wiring.section(stack, 'outputs'))) {
        const key = wiring.key(name);
        if (name === COMPILE_STATE || own.some((parameter) => parameter.key === key)) continue;
        const ports = this.outputs.get(key.toLowerCase()) ?? [];
        ports.push({ stack, name });
        this.outputs.set(key.toLowerCase(), ports);
      }
    }
  }

  /** A stack's own parameter that this name means. One that is spelled the same comes first. */
  parameter(stack: Composed, name: string): Port | undefined {
    const key = this.wiring.key(name);
    const matches = this.parameters.get(stack)?.filter((parameter) => parameter.key === key) ?? [];
    const found = matches.find((parameter) => parameter.name === name) ?? matches[0];
    return found && { stack, name: found.name };
  }

  ancestorParameter({ stack, name }: Port): Port | undefined {
    for (let above = stack.parent; above; above = above.parent) {
      const port = this.parameter(above, name);
      if (port) return port;
    }
    return undefined;
  }

  nearestOutputs({ stack, name }: Port): Nearest | undefined {
    const key = this.wiring.key(name);
    const candidates = (this.outputs.get(key.toLowerCase()) ?? []).filter((port) => this.wiring.key(port.name) === key);
    return nearestOf(candidates, stack);
  }

  /** An output that would be a source, if letter case did not count. */
  alikeOutput({ stack, name }: Port): Port | undefined {
    return nearestOf(this.outputs.get(this.wiring.key(name).toLowerCase()) ?? [], stack)?.outputs[0];
  }

  /** An ancestor's parameter that would be a source, if letter case did not count. */
  alikeParameter({ stack, name }: Port): Port | undefined {
    const wanted = this.wiring.key(name).toLowerCase();
    for (let above = stack.parent; above; above = above.parent) {
      const found = this.parameters.get(above)?.find(({ key }) => key.toLowerCase() === wanted);
      if (found) return { stack: above, name: found.name };
    }
    return undefined;
  }
}

/** Picks the outputs with the lowest common ancestor, and of those the least nested. Several results are a tie. */
function nearestOf(candidates: readonly Port[], stack: Composed): Nearest | undefined {
  for (let branch = stack; branch.parent; branch = branch.parent) {
    const ancestor = branch.parent;
    const beside = candidates.filter(
      (port) =>
        port.stack !== ancestor && isWithin(port.stack.path, ancestor.path) && !isWithin(port.stack.path, branch.path),
    );
    const depth = Math.min(...beside.map((port) => port.stack.path.length));
    if (beside.length > 0) return { ancestor, outputs: beside.filter((port) => port.stack.path.length === depth) };
  }
  return undefined;
}
