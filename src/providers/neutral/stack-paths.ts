import type { Outline } from '../contract/templates.js';

/** The path of something in a stack. The root stack's own path is `''`. */
export function pathOf(stack: string, id: string): string {
  return stack === '' ? id : `${stack}/${id}`;
}

/** The inverse of `pathOf`. */
export function splitPath(path: string): [stack: string, id: string] {
  const end = path.lastIndexOf('/');
  return [path.slice(0, Math.max(end, 0)), path.slice(end + 1)];
}

/** Whether a path is that of a nested stack, or of anything in it. */
export function isWithin(path: string, stack: string): boolean {
  return `${path}/`.startsWith(`${stack}/`);
}

/** A template and all that it nests, parents first, by path. */
export function nestedIn(outline: Outline | undefined, path: string = ''): Map<string, Outline> {
  if (!outline) return new Map();
  const below = outline.resources.flatMap(({ id, child }) => [...nestedIn(child, pathOf(path, id))]);
  return new Map([[path, outline], ...below]);
}
