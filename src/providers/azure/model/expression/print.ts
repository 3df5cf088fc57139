import type { ArmNode } from './syntax.js';

/** An expression's source, without brackets. */
export function print(node: ArmNode): string {
  switch (node.kind) {
    case 'string':
      return `'${node.value.replaceAll("'", "''")}'`;
    case 'number':
      return node.text;
    case 'call':
      return `${node.name}(${node.args.map(print).join(', ')})`;
    case 'member':
      return `${print(node.of)}.${node.name}`;
    case 'index':
      return `${print(node.of)}[${print(node.index)}]`;
  }
}

/** Text as a template holds it, so that ARM does not take it for an expression. */
export function escapeText(value: string): string {
  return value.startsWith('[') && value.endsWith(']') ? `[${value}` : value;
}

/** The string that a template holds for a node. It is the inverse of `parse`. */
export function embed(node: ArmNode): string {
  return node.kind === 'string' ? escapeText(node.value) : `[${print(node)}]`;
}
