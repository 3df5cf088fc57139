import { SparkleError } from '../../../support/errors.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import type { EvaluationContext } from '../../contract/rehearsal.js';
import { fillReferences, stepsOf, valueAt } from '../model/evaluator/references.js';
import { stackId } from '../model/names.js';
import { comparable } from '../model/outline.js';
import { madeUp, stateOf } from './attributes.js';
import type { Expanded, Expansion } from './expand.js';

/** A resource that the rehearsal has created. */
export interface CreatedResource {
  /** Its place in the order of creation. */
  readonly turn: number;
  readonly definition: JsonMap;
  readonly state: JsonMap;
  readonly seed: string;
}

/** Fills in `$(ref.…)`, making each resource when it is first needed, which is the order of its dependencies. */
export class Resolver {
  private readonly all = new Map<string, { resource: Expanded; stack: string }>();
  private readonly made = new Map<Expanded, CreatedResource>();
  private readonly waiting: string[] = [];

  constructor(
    root: Expansion,
    private readonly context: Pick<EvaluationContext, 'seed' | 'note'>,
  ) {
    this.gather(root, []);
  }

  make(resource: Expanded): CreatedResource {
    const known = this.made.get(resource);
    if (known) return known;
    const { name, type, properties, rest } = resource;
    const definition = this.during(name, () => {
      for (const other of asList(asMap(rest.metadata).dependsOn)) {
        const needed = this.find(String(other));
        if (needed.inner)
          throw new SparkleError(`${name} depends on the template ${other}, and can only on a resource`);
        this.make(needed);
      }
      return comparable(asMap(this.fill({ type, properties, ...rest })));
    });
    const seed = this.context.seed(this.all.get(name)?.stack ?? '', name, type, definition);
    const made = {
      turn: this.made.size,
      definition,
      seed,
      state: stateOf(type, name, asMap(definition.properties), seed),
    };
    this.made.set(resource, made);
    return made;
  }

  fill(value: Json): Json {
    return fillReferences(value, (name, path) => this.follow(name, path));
  }

  private follow(name: string, path: string): Json {
    const resource = this.find(name);
    const steps = stepsOf(path);
    if (!resource.inner) {
      const { state, seed } = this.make(resource);
      return valueAt(state, steps, () => {
        this.context.note(`only Google knows ${name}.${path}, so its value is made up`);
        return madeUp(name, path, seed);
      });
    }
    const [output = '', ...deeper] = steps;
    const value = own(resource.inner.outputs, output);
    const filled = value === undefined ? value : this.during(`${name}.${output}`, () => this.fill(value));
    return valueAt(filled, deeper, () => {
      throw new SparkleError(`$(ref.${name}.${path}) is not among the outputs of ${name}`);
    });
  }

  private find(name: string): Expanded {
    const found = this.all.get(name);
    if (found) return found.resource;
    throw new SparkleError({
      message: `${this.waiting.at(-1) ?? 'an output'} refers to '${name}', and the deployment has no such resource`,
      hint: suggest(name, this.all.keys()),
    });
  }

  private during<T>(name: string, work: () => T): T {
    const start = this.waiting.indexOf(name);
    if (start >= 0)
      throw new SparkleError(`resources form a cycle: ${[...this.waiting.slice(start), name].join(' → ')}`);
    this.waiting.push(name);
    const result = work();
    this.waiting.pop();
    return result;
  }

  private gather({ resources }: Expansion, path: readonly string[]): void {
    for (const resource of resources) {
      if (this.all.has(resource.name)) {
        throw new SparkleError({
          message: `two resources of the deployment are named '${resource.name}'`,
          hint: 'set sparkleUnique: true on the resource, or rename it',
        });
      }
      this.all.set(resource.name, { resource, stack: path.join('/') });
      if (resource.inner) this.gather(resource.inner, [...path, stackId(resource.name)]);
    }
  }
}
