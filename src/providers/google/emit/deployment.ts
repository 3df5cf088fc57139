import { problemAt } from '../../../dsl/origin.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { expressionsIn } from '../../../dsl/values/walk.js';
import { asMap, isMap } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { kebabName, QUALIFIER, uniqueLetters } from '../model/names.js';
import { type Piece, show } from '../model/text.js';
import { type Names, ValueEmitter } from './values.js';

/** A resource of some stack, under its name in the deployment. */
export interface Named {
  readonly stack: Stack;
  readonly id: string;
  readonly name: readonly Piece[];
}

/** Whether a name comes out the same in whichever template it is rendered. */
export function isPortable(name: readonly Piece[]): boolean {
  const shared = /^(?:""|env\["(?:deployment|project|project_number|username)"\])$/;
  return name.every((piece) => typeof piece === 'string' || shared.test(piece.code));
}

export function resourcesOf(stack: Stack): [id: string, resource: ValueMap][] {
  return Object.entries(asMap(stack.body.resources)).filter((entry): entry is [string, ValueMap] => isMap(entry[1]));
}

/** Names every resource and file. The service flattens all templates into one list, so they share one set of names. */
export class Deployment implements Names {
  /** Parents before children. */
  readonly stacks: Stack[];
  /** The name of the root template's resource in the configuration. */
  readonly rootName: string;
  anyComputed = false;
  private readonly named = new Map<Stack, Map<string, Named>>();
  private readonly taken = new Map<string, Named>();
  /** The renamed resources that are named after their logical names, by the names that code uses. */
  private readonly renamed = new Map<string, Named>();
  private readonly files = new Map<Stack, string>();

  constructor(
    root: Stack,
    private readonly context: EmitContext,
  ) {
    this.stacks = [root];
    for (const stack of this.stacks) this.stacks.push(...stack.children.values());
    const stem = root.template.replaceAll('/', '__').replace(/[^\w-]/g, '_');
    this.nameFiles(stem);
    for (const stack of this.stacks) this.named.set(stack, new Map());
    // A nested stack is not a real resource, so on a clash of names it is the stack that is renamed.
    for (const stacksToo of [false, true]) {
      for (const stack of this.stacks) {
        for (const [id, resource] of resourcesOf(stack)) {
          if (stack.children.has(id) === stacksToo) this.name(stack, id, resource, stem);
        }
      }
    }
    for (const stack of this.stacks) {
      for (const [name, kept] of stack.keptNames) {
        const named = this.taken.get(kept);
        const owner = this.taken.get(name);
        const isFree = !owner || [...owner.stack.keptNames.values()].includes(name);
        if (isFree && named?.stack === stack && named.id === kept) this.renamed.set(name, named);
      }
    }
    const rival = this.taken.get(stem);
    if (rival && readsOwnName(root)) this.refuseSecond(rival, 'the root template');
    this.rootName = rival ? `${stem}${QUALIFIER}root` : stem;
  }

  of(stack: Stack, id: string): readonly Piece[] {
    return this.named.get(stack)?.get(id)?.name ?? [id];
  }

  byName(name: string): Named | undefined {
    return this.renamed.get(name) ?? this.taken.get(name);
  }

  follow(name: string): string {
    return this.renamed.get(name)?.id ?? name;
  }

  fileOf(stack: Stack): string {
    return this.files.get(stack) as string;
  }

  /** The real resources that a logical name stands for: itself, or all that a stack holds. */
  within(stack: Stack, id: string): Named[] {
    const child = stack.children.get(id);
    if (!child) return [{ stack, id, name: this.of(stack, id) }];
    return resourcesOf(child).flatMap(([inner]) => this.within(child, inner));
  }

  private nameFiles(stem: string): void {
    const used = new Set<string>();
    for (const stack of this.stacks) {
      const wanted = [stem, ...stack.path.map((id) => id.replace(/[^\w-]/g, '_'))].join('-');
      let file = `${wanted}.jinja`;
      // Paths may differ by case or punctuation alone, and file names on many disks cannot.
      for (let number = 2; used.has(file.toLowerCase()); number++) file = `${wanted}.${number}.jinja`;
      used.add(file.toLowerCase());
      this.files.set(stack, file);
    }
  }

  private name(stack: Stack, id: string, resource: ValueMap, stem: string): void {
    let name = new ValueEmitter(stack, this.context).pieces(resource.name ?? id, ['resources', id, 'name']);
    const { sparkleUnique: unique = false } = resource;
    if (typeof unique !== 'boolean') {
      this.context.error(
        problemAt(stack.originOf(['resources', id, 'sparkleUnique']), 'sparkleUnique is true or false'),
      );
    } else if (unique) {
      const start = name.every((piece) => typeof piece === 'string') ? [kebabName(name.join(''))] : name;
      name = [...start, `-${uniqueLetters(this.context.stackName, stack.path)}`];
    }
    const child = stack.children.get(id);
    if (child && resource.name === undefined && this.taken.has(show(name)) && !readsOwnName(child)) {
      name = [[stem, ...child.path].join(QUALIFIER)];
    }

    const named = { stack, id, name };
    this.named.get(stack)?.set(id, named);
    this.anyComputed ||= name.some((piece) => typeof piece === 'object');
    const key = isPortable(name) ? show(name) : JSON.stringify([stack.path, show(name)]);
    const first = this.taken.get(key);
    if (!first) this.taken.set(key, named);
    // Jinja statements among the resources may leave out one of the two.
    else if (first.stack !== stack || !hasStatements(stack)) this.refuseSecond(named, pathOf(first), first);
  }

  private refuseSecond(second: Named, rival: string, first?: Named): void {
    const originOf = ({ stack, id }: Named): ReturnType<Stack['originOf']> => stack.originOf(['resources', id, 'name']);
    const place = first && originOf(first)?.place();
    const message = `two resources of the deployment are named '${show(second.name)}': ${rival} and ${pathOf(second)}`;
    const hint = 'nested templates share one set of names: set sparkleUnique: true on the resource, or rename it';
    this.context.error({ ...problemAt(originOf(second), message, hint), related: place && [place] });
  }
}

export function pathOf({ stack, id }: Named): string {
  return [...stack.path, id].join('/');
}

function hasStatements(stack: Stack): boolean {
  return Object.values(asMap(stack.body.resources)).some((resource) => !isMap(resource));
}

/** Renaming such a stack could rename what is in it. */
function readsOwnName(stack: Stack): boolean {
  return [...expressionsIn(stack.body)].some(
    ({ term }) => term.kind === 'call' && /\benv(?:\.name\b|\[\s*["']name["'])/.test(String(term.args[0])),
  );
}
