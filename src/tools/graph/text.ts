import type { Graph, GraphEdge, GraphNode, GraphStack } from './graph.js';

/** The two lines of a node's label. */
export function labelOf({ kind, name, type }: GraphNode): [name: string, detail: string] {
  return [visible(name), visible(type ?? (kind === 'stack' ? 'the whole stack' : kind))];
}

export function titleOf({ name, template }: GraphStack): string {
  return visible(`${name} (${template})`);
}

/** No format here can hold a control character in a label, and one that reverses text would hide a name. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\uFFFE\uFFFF\u2028\u2029]/gu, '\uFFFD');
}

interface Notation {
  open(id: string, title: string): string;
  readonly close: string;
  node(id: string, node: GraphNode): string;
  edge(from: string, to: string, kind: GraphEdge['kind']): string;
}

/** Names are the user's text, so nodes go by number and names appear only in labels. */
function linesOf({ stacks, nodes, edges }: Graph, notation: Notation): string[] {
  const ids = new Map(nodes.map(({ id }, index) => [id, `n${index}`]));
  const within = (stack: string): string[] =>
    [
      ...nodes.flatMap((node, index) => (node.stack === stack ? [notation.node(`n${index}`, node)] : [])),
      ...stacks.flatMap((child, index) =>
        child.parent === stack
          ? [notation.open(`cluster_${index}`, titleOf(child)), ...within(child.id), notation.close]
          : [],
      ),
    ].map((line) => `  ${line}`);
  return [
    ...within(''),
    ...edges.map(({ from, to, kind }) => `  ${notation.edge(`${ids.get(from)}`, `${ids.get(to)}`, kind)}`),
  ];
}

export function toMermaid(graph: Graph): string {
  // `::` can stay, but Mermaid gives a meaning to most other punctuation, even within quotes.
  const escaped = (text: string): string =>
    text.replace(/::|[^\p{L}\p{N} ./()-]/gu, (found) => (found === '::' ? found : `#${found.codePointAt(0)};`));
  const shapes = { resource: ['[', ']'], stack: ['[[', ']]'], parameter: ['([', '])'], output: ['([', '])'] };
  const arrows = { reference: '-->', order: '-.->', wiring: '==>' };
  const lines = linesOf(graph, {
    open: (id, title) => `subgraph ${id} ["${escaped(title)}"]`,
    close: 'end',
    node: (id, node) => id + shapes[node.kind].join(`"${labelOf(node).map(escaped).join('<br/>')}"`),
    edge: (from, to, kind) => `${from} ${arrows[kind]} ${to}`,
  });
  return ['flowchart LR', ...lines, ''].join('\n');
}

export function toDot(graph: Graph): string {
  const quoted = (...texts: string[]): string =>
    `"${texts.map((text) => text.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;
  const styles = { reference: '', order: ' [style=dashed]', wiring: ' [penwidth=2, color="#2563eb"]' };
  const lines = linesOf(graph, {
    open: (id, title) => `subgraph ${id} { label=${quoted(title)};`,
    close: '}',
    node(id, node) {
      const style = node.kind === 'resource' ? '' : node.kind === 'stack' ? ', peripheries=2' : ', style=rounded';
      return `${id} [label=${quoted(...labelOf(node))}${style}];`;
    },
    edge: (from, to, kind) => `${from} -> ${to}${styles[kind]};`,
  });
  const head = ['  rankdir=LR;', '  fontname="Helvetica";', '  node [shape=box, fontname="Helvetica"];'];
  return [`digraph ${quoted(visible(graph.name))} {`, ...head, ...lines, '}', ''].join('\n');
}
