import { checkChoice } from '../../dsl/definitions/options.js';
import type { Graph } from './graph.js';
import { toDot, toMermaid } from './text.js';

/** The formats that `renderGraph` can write. */
export type GraphFormat = 'mermaid' | 'dot' | 'svg' | 'html';

export const GRAPH_FORMATS: readonly GraphFormat[] = ['mermaid', 'dot', 'svg', 'html'];

/**
 * A graph as the text of a file. No format needs Graphviz.
 *
 * @example
 * writeFileSync('network.svg', await renderGraph(await graph('network'), 'svg'));
 */
export async function renderGraph(graph: Graph, format: GraphFormat = 'mermaid'): Promise<string> {
  checkChoice('the format', format, GRAPH_FORMATS);
  switch (format) {
    case 'mermaid':
      return toMermaid(graph);
    case 'dot':
      return toDot(graph);
    case 'svg':
      return (await import('./svg.js')).toSvg(graph);
    case 'html':
      return (await import('./page.js')).toPage(graph);
  }
}
