import { isWithin, type Path } from '../../support/values.js';
import type { Origin } from '../origin.js';
import type { Value } from '../values/value.js';
import { Branch, type Content, type Entry, plain } from './branch.js';

/** One scalar, expression or empty container that was written. */
export interface Write {
  readonly path: Path;
  /** Undefined for a deletion. */
  readonly value: Value | undefined;
  readonly origin: Origin;
}

/** Every write to one template, oldest first. It is kept only when a trace is asked for. */
export class Journal {
  /** A retracted write leaves a gap, so that the indexes in `marks` stay valid. */
  private readonly log: (Write | undefined)[] = [];
  private readonly marks = new WeakMap<object, number>();

  get writes(): Write[] {
    return this.log.filter((write) => write !== undefined);
  }

  /** Notes a key that was just written or removed: the leaves that are gone, and the key itself if it is one. */
  note(branch: Branch, key: string, before: Entry | undefined, origin: Origin): void {
    const path = [...branch.path(), key];
    const now = branch.entries.get(key)?.content;
    for (const gone of before ? leavesGone(before.content, now, path) : [])
      this.log.push({ path: gone, value: undefined, origin });
    if (now !== undefined && isLeaf(now)) this.log.push({ path, value: plain(now), origin });
  }

  /** Moves the writes to a section's entries to their new keys. A deleted entry that had such a key is forgotten. */
  rename(section: string, keys: ReadonlyMap<string, string>): void {
    const taken = new Set(keys.values());
    this.log.forEach((write, at) => {
      if (write?.path[0] !== section) return;
      const [, old = '', ...rest] = write.path;
      const key = keys.get(old);
      if (key !== undefined) this.log[at] = { ...write, path: [section, key, ...rest] };
      else if (taken.has(old)) this.log[at] = undefined;
    });
  }

  /** Notes the moment that `retract` goes back to. */
  mark(owner: object): void {
    this.marks.set(owner, this.log.length);
  }

  /** Forgets the writes below a path since the mark, which are about to be made again with other spellings. */
  retract(owner: object, path: Path): void {
    for (let at = this.marks.get(owner) ?? 0; at < this.log.length; at++) {
      const write = this.log[at];
      if (write && isWithin(write.path, path)) this.log[at] = undefined;
    }
  }
}

function isLeaf(content: Content): boolean {
  return !(content instanceof Branch) || content.entries.size === 0;
}

/** The paths of the old content's leaves at which the new content has nothing. */
function* leavesGone(old: Content, now: Content | undefined, path: Path): Generator<Path> {
  if (isLeaf(old) && now === undefined) yield path;
  for (const [key, { content }] of old instanceof Branch ? old.entries : []) {
    yield* leavesGone(content, now instanceof Branch ? now.entries.get(key)?.content : undefined, [...path, key]);
  }
}
