import { problemsOf } from '../../config/callbacks.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import type { Graph, GraphEdge, GraphNode } from '../../tools/graph/graph.js';
import { readableText } from '../../values/marks.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { idOf, type Outlook, type Output, type Source, sourcesOf } from '../parameters/applied-stacks.js';
import { keyOf } from '../parameters/slots.js';
import { linksAmong } from './links.js';
import { orderedSteps } from './order.js';
import { type Survey, Surveyor } from './survey.js';

/** The listed stacks, and the values that pass between them. It reads their templates, and asks no cloud. */
export async function graphStacks(session: Session): Promise<Graph> {
  const steps = await orderedSteps(session, {});
  const drawing = new Drawing();
  for (const { target } of steps) drawing.stack(idOf(target), target.key, captionOf(target));

  const surveyor = new Surveyor(session);
  const surveys: Survey[] = [];
  const listed = new Set(steps.map(({ target }) => idOf(target)));
  const orders = steps.flatMap(({ target, needs }) => needs.map((need) => [idOf(need.target), idOf(target)] as const));
  for (const { target } of steps) {
    const unlisted = (await sourcesOf(session, target)).filter((source) => !listed.has(idOf(source)));
    for (const source of unlisted) {
      drawing.stack(idOf(source), source.spec, 'stack, not listed');
      surveyor.outlook.set(idOf(source), mappedOutputs(target, source, surveyor.outlook));
      orders.push([idOf(source), idOf(target)]);
    }
    const survey = await surveyor.template(target).catch((error: unknown) => {
      throw new SparkleError(problemsOf(error).map((each) => ({ context: `for the stack '${target.key}'`, ...each })));
    });
    surveys.push(survey);
    for (const [slot, { applied }] of survey.prepared?.offers ?? []) {
      if (!applied) continue;
      const { stack, name } = applied.output;
      const parameter = keyOf(slot.name) === keyOf(name) ? undefined : slot.name;
      drawing.value(applied.source, pathOf(stack, name), idOf(target), { parameter });
    }
  }
  for (const { exporter, output, importer, import: wanted } of linksAmong(surveys, 'after')) {
    const exportName = 'export' in wanted ? readableText(wanted.export) : undefined;
    drawing.value(idOf(exporter.target), output, idOf(importer.target), { exportName });
  }
  for (const [from, to] of orders) drawing.order(from, to);
  return drawing.graph();
}

function captionOf({ key, name, location, options: { file } }: Target): string {
  const template = typeof file === 'string' && file !== key ? `, template ${file}` : '';
  return `${name === key ? 'stack' : name} in ${location.name}${template}`;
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

/** Each stack is one node. Each value that it passes on is another, between it and the stacks that take the value. */
class Drawing {
  private readonly nodes = new Map<string, GraphNode>();
  private readonly edges = new Map<string, GraphEdge>();
  private readonly joined = new Set<string>();

  stack(id: string, name: string, caption: string): void {
    this.nodes.set(id, { id, kind: 'stack', name, type: caption, stack: '' });
  }

  /** `parameter` is what the taker calls the value, if that is another name. */
  value(giver: string, output: string, taker: string, as: { parameter?: string; exportName?: string }): void {
    const id = `${giver}/outputs/${output}`;
    const type = as.exportName === undefined ? this.nodes.get(id)?.type : `export ${as.exportName}`;
    this.nodes.set(id, { id, kind: 'output', name: output, stack: '', ...(type && { type }) });
    this.edge(giver, id, 'wiring');
    if (as.parameter === undefined) this.edge(id, taker, 'wiring');
    else {
      const renamed = `${taker}/parameters/${as.parameter}`;
      this.nodes.set(renamed, { id: renamed, kind: 'parameter', name: as.parameter, stack: '' });
      this.edge(id, renamed, 'wiring');
      this.edge(renamed, taker, 'wiring');
    }
    this.joined.add(JSON.stringify([giver, taker]));
  }

  /** It is drawn only where no value shows that order already. */
  order(first: string, second: string): void {
    if (!this.joined.has(JSON.stringify([first, second]))) this.edge(first, second, 'order');
  }

  graph(): Graph {
    return { name: 'stacks', stacks: [], nodes: [...this.nodes.values()], edges: [...this.edges.values()] };
  }

  private edge(from: string, to: string, kind: GraphEdge['kind']): void {
    this.edges.set(JSON.stringify([from, to]), { from, to, kind });
  }
}
