import type { Graph, GraphEdge, GraphNode } from './graph.js';
import { type Box, DETAIL_SIZE, layOut, MARGIN, NAME_SIZE, type Point } from './layout.js';
import { labelOf, titleOf, visible } from './text.js';

const LEGEND_HEIGHT = 28;
const LEGEND_WIDTH = 500;
const INK = '#1e293b';
const FAINT = '#64748b';

const EDGES: Readonly<Record<GraphEdge['kind'], { colour: string; style: string; meaning: string }>> = {
  reference: { colour: FAINT, style: 'stroke-width="1.2"', meaning: 'is used by' },
  order: { colour: FAINT, style: 'stroke-width="1.2" stroke-dasharray="5 4"', meaning: 'is made before' },
  wiring: { colour: '#2563eb', style: 'stroke-width="1.8"', meaning: 'crosses stacks' },
};

const NODES: Readonly<Record<GraphNode['kind'], string>> = {
  resource: 'rx="5" fill="#ffffff" stroke="#475569"',
  stack: 'rx="5" fill="#e2e8f0" stroke="#475569" stroke-width="2"',
  parameter: 'rx="20" fill="#eff6ff" stroke="#2563eb"',
  output: 'rx="20" fill="#ecfdf5" stroke="#059669"',
};

export function xml(text: string): string {
  return visible(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A drawing that needs no script, style sheet or font of its own. */
export function toSvg(graph: Graph): string {
  const laid = layOut(graph);
  const [width, height] = [Math.ceil(Math.max(laid.width, LEGEND_WIDTH)), Math.ceil(laid.height) + LEGEND_HEIGHT];
  const numbers = new Map(graph.nodes.map(({ id }, index) => [id, index]));

  const stacks = graph.stacks.map((stack, index) => {
    const box = laid.stacks[index] as Box;
    const title = text(box.x + 8, box.y + 14, DETAIL_SIZE + 1, INK, titleOf(stack), 'font-weight="bold"');
    return `<g class="stack">${rectangle(box, 'rx="8" fill="#64748b" fill-opacity="0.07" stroke="#94a3b8"')}${title}</g>`;
  });
  const edges = graph.edges.map(({ from, to, kind }, index) =>
    arrow(laid.edges[index] ?? [], kind, `class="edge" data-from="${numbers.get(from)}" data-to="${numbers.get(to)}"`),
  );
  const nodes = graph.nodes.map((node, index) => {
    const box = laid.nodes[index] as Box;
    const [name, detail] = labelOf(node);
    const middle = box.x + box.width / 2;
    return [
      `<g class="node" data-node="${index}" text-anchor="middle"><title>${xml(node.id)}</title>`,
      rectangle(box, NODES[node.kind]),
      text(middle, box.y + 18, NAME_SIZE, INK, name),
      text(middle, box.y + 32, DETAIL_SIZE, FAINT, detail),
      '</g>',
    ].join('');
  });
  const kinds = (Object.keys(EDGES) as GraphEdge['kind'][]).filter((kind) =>
    graph.edges.some((edge) => edge.kind === kind),
  );
  const markers = kinds.map(
    (kind) =>
      `<marker id="${kind}" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 1L10 5L0 9z" fill="${EDGES[kind].colour}"/></marker>`,
  );
  const legend = kinds.map((kind, index) => {
    const [x, y] = [MARGIN + index * 160, height - LEGEND_HEIGHT / 2 - 4];
    return (
      arrow(
        [
          { x, y },
          { x: x + 34, y },
        ],
        kind,
      ) + text(x + 42, y + 4, DETAIL_SIZE + 1, FAINT, EDGES[kind].meaning)
    );
  });

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace">`,
    `<title>${xml(graph.name)}</title>`,
    `<defs>${markers.join('')}</defs>`,
    rectangle({ x: 0, y: 0, width, height }, 'fill="#ffffff"'),
    ...stacks,
    ...edges,
    ...nodes,
    ...legend,
    '</svg>\n',
  ].join('\n');
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}

function rectangle({ x, y, width, height }: Box, style: string): string {
  return `<rect x="${round(x)}" y="${round(y)}" width="${round(width)}" height="${round(height)}" ${style}/>`;
}

function text(x: number, y: number, size: number, colour: string, content: string, style: string = ''): string {
  return `<text x="${round(x)}" y="${round(y)}" font-size="${size}" fill="${colour}"${style && ` ${style}`}>${xml(content)}</text>`;
}

function arrow(points: readonly Point[], kind: GraphEdge['kind'], attributes: string = ''): string {
  const at = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;
  const steps = points.map((point, index) => {
    const last = points[index - 1];
    if (!last || last.y === point.y) return `${last ? 'L' : 'M'}${at(point)}`;
    const x = (last.x + point.x) / 2;
    return `C${at({ x, y: last.y })} ${at({ x, y: point.y })} ${at(point)}`;
  });
  const { colour, style } = EDGES[kind];
  return `<path ${attributes && `${attributes} `}d="${steps.join('')}" fill="none" stroke="${colour}" ${style} marker-end="url(#${kind})"/>`;
}
