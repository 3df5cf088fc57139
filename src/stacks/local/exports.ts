import { join } from 'node:path';
import type { RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Values } from '../../providers/contract/templates.js';
import { differInKnownParts, holdsStandIn } from '../../values/stand-ins.js';
import type { Writer } from './lock.js';
import type { StackRecord } from './record.js';
import { digest, keyOf, nameOf, type Store, UnreadableStack } from './store.js';

type Role = 'exports' | 'imports';

/** The exports of a stack and of all that it nests. */
export function exportsOf(stack: RehearsedStack | undefined): Map<string, string> {
  if (!stack) return new Map();
  const nested = stack.resources.flatMap((resource) => (resource.child ? [...exportsOf(resource.child)] : []));
  return new Map([...nested, ...Object.entries(stack.exports)]);
}

/**
 * What one operation on one stack sees of the others. An index of empty marker files says which stacks may
 * export or import a name, so that no other stack is read. A marker is written before the stack's file and removed
 * after it, and is believed only if that file agrees: a crash can leave one too many, never one too few.
 */
export class ExportIndex {
  private readonly records = new Map<string, StackRecord | UnreadableStack | undefined>();

  constructor(
    private readonly store: Store,
    private readonly self: string,
  ) {}

  outputsOf(name: string): Values | undefined {
    if (name === this.self || holdsStandIn(name)) return undefined;
    const record = this.inspect(name);
    if (record instanceof UnreadableStack) throw record;
    return record?.stack.outputs;
  }

  /** Every other stack that can be read. It reads them all, so it is only for adoption. */
  otherStacks(): StackRecord[] {
    const records = this.store.names().map((name) => (name === this.self ? undefined : this.inspect(name)));
    return records.filter(
      (record): record is StackRecord => record !== undefined && !(record instanceof UnreadableStack),
    );
  }

  importValue(name: string): string | undefined {
    const exporter = this.exporterOf(name);
    if (exporter) return exportsOf(exporter.stack).get(name);
    // Say why the export is missing, if the stack that had it cannot be read.
    for (const record of this.marked('exports', name)) if (record instanceof UnreadableStack) throw record;
    return undefined;
  }

  /** The other stacks that import a name. */
  importers(name: string): string[] {
    return [...this.agreeing('imports', name, (record) => record.imports.includes(name))].map((record) => record.name);
  }

  /** Why this stack's exports cannot go from `before` to `after`, if they cannot. */
  conflict(before: RehearsedStack | undefined, after: RehearsedStack | undefined): string | undefined {
    const [old, next] = [exportsOf(before), exportsOf(after)];
    for (const name of next.keys()) {
      const exporter = old.has(name) ? undefined : this.exporterOf(name);
      if (exporter) return `the export '${name}' is already exported by the stack '${exporter.name}'`;
    }
    return this.inUse(before, after)?.reason;
  }

  /** The first export that would be changed or deleted while another stack imports it. */
  inUse(
    before: RehearsedStack | undefined,
    after: RehearsedStack | undefined,
  ): { name: string; reason: string } | undefined {
    const next = exportsOf(after);
    for (const [name, value] of exportsOf(before)) {
      const [user] = differInKnownParts(value, next.get(name)) ? this.importers(name) : [];
      const verb = next.has(name) ? 'changed' : 'deleted';
      if (user)
        return { name, reason: `the export '${name}' cannot be ${verb}, as it is in use by the stack '${user}'` };
    }
    return undefined;
  }

  /** Replaces or removes this stack's file, and keeps the index in step. */
  commit(writer: Writer, before: StackRecord | undefined, after: StackRecord | undefined): void {
    const [old, next] = [this.markersOf(before), this.markersOf(after)];
    for (const marker of next) if (!old.has(marker)) writer.write(marker, '');
    const file = this.store.fileOf(this.self);
    if (after) writer.write(file, `${JSON.stringify(after, undefined, 2)}\n`);
    else writer.remove(file);
    for (const marker of old) if (!next.has(marker)) writer.remove(marker);
  }

  private markersOf(record: StackRecord | undefined): Set<string> {
    const marker = (role: Role, name: string): string =>
      join(this.store.directory, role, digest(name, 32), keyOf(this.self));
    return new Set([
      ...[...exportsOf(record?.stack).keys()].map((name) => marker('exports', name)),
      ...(record?.imports ?? []).map((name) => marker('imports', name)),
    ]);
  }

  private exporterOf(name: string): StackRecord | undefined {
    const [exporter] = this.agreeing('exports', name, (record) => exportsOf(record.stack).has(name));
    return exporter;
  }

  private *agreeing(role: Role, name: string, agrees: (record: StackRecord) => boolean): Generator<StackRecord> {
    for (const record of this.marked(role, name)) {
      if (!(record instanceof UnreadableStack)) {
        if (agrees(record)) yield record;
      } else if (record.status === 'NEWER_FORMAT') throw record;
    }
  }

  private *marked(role: Role, name: string): Generator<StackRecord | UnreadableStack> {
    for (const key of this.store.entries(role, digest(name, 32))) {
      const stack = nameOf(key);
      const record = stack === undefined || stack === this.self ? undefined : this.inspect(stack);
      if (record) yield record;
    }
  }

  private inspect(name: string): StackRecord | UnreadableStack | undefined {
    if (!this.records.has(name)) this.records.set(name, this.store.inspect(name));
    return this.records.get(name);
  }
}
