import type { Verbatim } from '../../providers/contract/importer.js';
import { isMap, type Json, own, type Path } from '../../support/values.js';

/** Every path at which two documents differ. The order of keys does not count. */
export function differences(wanted: Json, got: Json): Path[] {
  const found: Path[] = [];
  const path: string[] = [];
  function compareAt(key: string, left: Json | undefined, right: Json | undefined): void {
    path.push(key);
    compare(left, right);
    path.pop();
  }
  function compare(left: Json | undefined, right: Json | undefined): void {
    if (isMap(left) && isMap(right)) {
      const keys = new Set([...Object.keys(left), ...Object.keys(right)]);
      for (const key of keys) compareAt(key, own(left, key), own(right, key));
    } else if (Array.isArray(left) && Array.isArray(right) && left.length === right.length) {
      for (const [index, item] of left.entries()) compareAt(String(index), item, right[index]);
    } else if (left !== right) found.push([...path]);
  }
  compare(wanted, got);
  return found;
}

/** The paths that must be written verbatim. The smallest is a resource's property, and the largest a section. */
export class Marks implements Verbatim {
  private readonly marked = new Set<string>();
  private readonly touched = new Set<string>();

  /** Marks each path, or the nearest one above it that was not marked before. Gives false if there is nothing to add. */
  widen(paths: readonly Path[]): boolean {
    const added = paths.flatMap((path) => {
      const above = [4, 3, 2, 1].map((length) => path.slice(0, length));
      return above.filter((each) => each.length > 0 && !this.has(each)).slice(0, 1);
    });
    for (const path of added) {
      this.marked.add(JSON.stringify(path));
      for (let length = 1; length <= path.length; length++) this.touched.add(JSON.stringify(path.slice(0, length)));
    }
    return added.length > 0;
  }

  has(path: Path): boolean {
    return this.marked.has(JSON.stringify(path));
  }

  touches(path: Path): boolean {
    return this.touched.has(JSON.stringify(path));
  }
}
