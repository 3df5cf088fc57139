import { problemsOf } from '../../config/callbacks.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import type { Graph, GraphEdge, GraphNode, GraphStack } from '../../tools/graph/graph.js';
import { readableText } from '../../values/marks.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import type { Outlook, Output, Source } from '../parameters/applied-stacks.js';
import { idOf, sourcesOf } from '../parameters/applied-stacks.js';
import { keyOf } from '../parameters/slots.js';
import { linksAmong, nameOf } from './links.js';
import { stepsFor } from './order.js';
import { type Survey, Surveyor } from './survey.js';

/** The listed stacks, and the values that pass between them. It reads their templates, and asks no cloud. */
export async function graphStacks(session: Session): Promise<Graph> {
  const steps = await stepsFor(session, [], {});
  const drawing = new Drawing();
  for (const { target } of steps) drawing.stack(idOf(target), target.key, String(target.options.file));

  const surveyor = new Surveyor(session);
  const surveys: Survey[] = [];
  const listed = new Set(steps.map(({ target }) => idOf(target)));
  const orders = steps.flatMap(({ target, needs }) => needs.map((need) => [idOf(need.target), idOf(target)] as const));
  for (const { target } of steps) {
    const unlisted = (await sourcesOf(session, target)).filter((source) => !listed.has(idOf(source)));
    for (const source of unlisted) {
      drawing.stack(idOf(source), source.spec, 'not listed');
      surveyor.outlook.set(idOf(source), mappedOutputs(target, source, surveyor.outlook));
      orders.push([idOf(source), idOf(target)]);
    }
    const survey = await surveyor.template(target).catch((error: unknown) => {
      throw new SparkleError(problemsOf(error).map((each) => ({ context: `for the stack '${target.key}'`, ...each })));
    });
    surveys.push(survey);
    for (const [slot, { applied }] of survey.prepared?.offers ?? []) {
      if (!applied) continue;
      const output = drawing.node(applied.source, 'output', pathOf(applied.output.stack, applied.output.name));
      drawing.edge(output, drawing.node(idOf(target), 'parameter', slot.name), 'wiring');
    }
  }
  for (const link of linksAmong(surveys, 'after')) {
    const reader = drawing.node(idOf(link.importer.target), 'parameter', readableText(nameOf(link.import)), 'import');
    drawing.edge(drawing.node(idOf(link.exporter.target), 'output', link.output), reader, 'wiring');
  }
  for (const [from, to] of orders)
    if (!drawing.joins(from, to)) drawing.edge(drawing.whole(from), drawing.whole(to), 'order');
  return drawing.graph();
}

/** All that is known of the outputs of a stack that is not listed: those that a mapping names, and no listed stack has. */
function mappedOutputs({ options }: Target, source: Source, outlook: Outlook): Output[] {
  const known = [...outlook].flatMap(([id, outputs]) =>
    id === idOf(source) ? [] : outputs.map(({ name }) => keyOf(name)),
  );
  return Object.keys(options.applyMapping ?? {}).flatMap((mapping) => {
    const isOwn = mapping.startsWith(`${source.spec}__`);
    const parts = (isOwn ? mapping.slice(source.spec.length + 2) : mapping).split('__');
    const name = parts.pop() as string;
    return isOwn || !known.includes(keyOf(name)) ? [{ stack: parts.join('/'), name, pending: true }] : [];
  });
}

class Drawing {
  private readonly stacks = new Map<string, GraphStack>();
  private readonly nodes = new Map<string, GraphNode>();
  private readonly edges = new Map<string, GraphEdge>();
  private readonly joined = new Set<string>();

  stack(id: string, name: string, template: string): void {
    if (!this.stacks.has(id)) this.stacks.set(id, { id, name, template, parent: '' });
  }

  node(stack: string, kind: GraphNode['kind'], name: string, type?: string): GraphNode {
    const id = kind === 'stack' ? stack : `${stack}/${type ?? kind}s/${name}`;
    const node = { id, kind, name, stack, ...(type && { type }) };
    this.nodes.set(id, node);
    return node;
  }

  whole(stack: string): GraphNode {
    return this.node(stack, 'stack', this.stacks.get(stack)?.name ?? stack);
  }

  edge(from: GraphNode, to: GraphNode, kind: GraphEdge['kind']): void {
    this.edges.set(JSON.stringify([from.id, to.id]), { from: from.id, to: to.id, kind });
    this.joined.add(JSON.stringify([from.stack, to.stack]));
  }

  joins(from: string, to: string): boolean {
    return this.joined.has(JSON.stringify([from, to]));
  }

  /** A box must hold something to be drawn. */
  graph(): Graph {
    const filled = new Set([...this.nodes.values()].map(({ stack }) => stack));
    for (const id of this.stacks.keys()) if (!filled.has(id)) this.whole(id);
    const [stacks, nodes, edges] = [[...this.stacks.values()], [...this.nodes.values()], [...this.edges.values()]];
    return { name: 'stacks', stacks, nodes, edges };
  }
}
