import { Graph as Dagre, layout } from '@dagrejs/dagre';
import { widthOf } from '../../support/text-layout.js';
import type { Graph } from './graph.js';
import { labelOf, titleOf } from './text.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A rectangle, positioned by its top left corner. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** In the order of the graph's own lists. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly stacks: readonly Box[];
  readonly nodes: readonly Box[];
  /** The ends of an edge's horizontal segments, in pairs. Curves join one segment to the next. */
  readonly edges: readonly (readonly Point[])[];
}

export const NAME_SIZE = 13;
export const DETAIL_SIZE = 10;
export const MARGIN = 20;
const PADDING = 12;
const ARROW = 10;

/** No font is at hand to measure with, so the text is set in a fixed-width one. */
export function pixelWidth(text: string, size: number): number {
  return Math.ceil(widthOf(text) * size * 0.61);
}

export function layOut({ stacks, nodes, edges }: Graph): Layout {
  const dagre = new Dagre({ compound: true });
  dagre.setGraph({ rankdir: 'LR', nodesep: 22, edgesep: 16, ranksep: 64, marginx: MARGIN, marginy: MARGIN });
  const clusters = new Map(stacks.map(({ id }, index) => [id, `s${index}`]));
  const ids = new Map(nodes.map(({ id }, index) => [id, `n${index}`]));
  const put = (id: string, label: object, stack: string): void => {
    dagre.setNode(id, label);
    const parent = clusters.get(stack);
    if (parent) dagre.setParent(id, parent);
  };
  for (const [index, { parent }] of stacks.entries()) put(`s${index}`, {}, parent);
  // A cluster is only as wide as what it holds, so one node of each makes room for its title.
  const room = new Map(stacks.map((stack) => [stack.id, pixelWidth(titleOf(stack), DETAIL_SIZE + 1) - PADDING]));
  const widths = nodes.map((node, index) => {
    const [name, detail] = labelOf(node);
    const width =
      Math.max(pixelWidth(name, NAME_SIZE), pixelWidth(detail, DETAIL_SIZE), room.get(node.stack) ?? 0) + 2 * PADDING;
    room.delete(node.stack);
    put(`n${index}`, { width, height: 40 }, node.stack);
    return width;
  });
  const ends = edges.map(({ from, to }) => [ids.get(from), ids.get(to)] as [string, string]);
  for (const [from, to] of ends) dagre.setEdge(from, to, {});
  if (widths.length > 0) layout(dagre);

  const boxOf = (id: string): Box => {
    const { x = 0, y = 0, width = 0, height = 0 } = dagre.node(id);
    return { x: x - width / 2, y: y - height / 2, width, height };
  };
  const boxes = nodes.map((_, index) => boxOf(`n${index}`));
  const columns = new Map<number, number>();
  for (const { x, width } of boxes) {
    const middle = Math.round(x + width / 2);
    columns.set(middle, Math.max(columns.get(middle) ?? 0, width));
  }
  const { width = 0, height = 0 } = dagre.graph();
  return {
    width,
    height,
    stacks: stacks.map((_, index) => boxOf(`s${index}`)),
    nodes: boxes,
    edges: ends.map(([from, to]) =>
      route(boxOf(from), dagre.edge(from, to).points?.slice(1, -1) ?? [], boxOf(to), columns),
    ),
  };
}

/** Routes an edge horizontally through the gap that the layout left in each column, so that it crosses no node. */
function route(from: Box, lanes: readonly Point[], to: Box, columns: ReadonlyMap<number, number>): Point[] {
  const way = to.x < from.x ? -1 : 1;
  const across = ({ x, y }: Point): Point[] => {
    const half = (way * (columns.get(Math.round(x)) ?? 0)) / 2;
    return half === 0
      ? []
      : [
          { x: x - half, y },
          { x: x + half, y },
        ];
  };
  const middleOf = ({ x, y, width, height }: Box): Point => ({ x: x + width / 2, y: y + height / 2 });
  const [start, end] = [middleOf(from), middleOf(to)];
  return [
    { ...start, x: start.x + (way * from.width) / 2 },
    ...across(start).slice(1),
    ...lanes.flatMap(across),
    // The arrowhead needs a horizontal segment.
    ...across(end)
      .slice(0, 1)
      .map(({ x, y }) => ({ x: x - way * ARROW, y })),
    { ...end, x: end.x - (way * to.width) / 2 },
  ];
}
