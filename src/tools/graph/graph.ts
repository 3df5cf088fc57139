import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { Reference, StackView } from '../../providers/contract/checks.js';
import type { Provider } from '../../providers/contract/provider.js';
import { partOf } from '../../providers/neutral/parts.js';
import type { Path } from '../../support/values.js';
import { isWithin } from '../../support/values.js';
import { pathText } from '../trace/paths.js';

/** What depends on what in a template and its children. */
export interface Graph {
  /** The template's name. */
  readonly name: string;
  /** The nested stacks, each after its parent. */
  readonly stacks: readonly GraphStack[];
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

/** A nested stack, which is drawn as a box around its nodes. */
export interface GraphStack {
  /** `Child/Grandchild`. */
  readonly id: string;
  readonly name: string;
  readonly template: string;
  /** `''` for the root. */
  readonly parent: string;
}

/** A resource, a nested stack, or a parameter or an output that joins stacks. */
export interface GraphNode {
  /** Its path, as `sfn trace` takes it. */
  readonly id: string;
  /** Parameters and outputs appear where they join stacks. A `stack` stands for a whole one, and is drawn within it. */
  readonly kind: 'resource' | 'parameter' | 'output' | 'stack';
  readonly name: string;
  /** A resource's type. In the graph of a set of stacks, a stack's location or an output's export. */
  readonly type?: string;
  readonly stack: string;
}

/** An edge points from a dependency to its dependent. */
export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  /** `order`: only an explicit dependency. `wiring`: a value that crosses a stack's boundary. */
  readonly kind: 'reference' | 'order' | 'wiring';
}

interface Joint {
  readonly from: GraphNode;
  readonly to: GraphNode;
  readonly kind: GraphEdge['kind'];
}

export async function graphCompilation({ provider, root, emitted }: Compilation): Promise<Graph> {
  const views = family((await partOf(provider, 'checks')()).view(root, emitted));
  const parts = views.map((view) => new StackJoints(view, provider));
  const joints = parts.flatMap((part) => part.joints());

  const wired = new Set(joints.flatMap(({ from, to, kind }) => (kind === 'wiring' ? [from.id, to.id] : [])));
  const isShown = ({ id, kind }: GraphNode): boolean => kind === 'resource' || kind === 'stack' || wired.has(id);
  const nodes = new Map(parts.flatMap((part) => part.resources()).map((node) => [node.id, node]));
  const edges = new Map<string, GraphEdge>();
  for (const { from, to, kind } of joints) {
    if (from.id === to.id || !isShown(from) || !isShown(to)) continue;
    for (const node of [from, to]) nodes.set(node.id, node);
    const key = JSON.stringify([from.id, to.id]);
    if (kind !== 'order' || !edges.has(key)) edges.set(key, { from: from.id, to: to.id, kind });
  }

  const stacks = views.slice(1).map(({ stack: { path, template } }) => ({
    id: path.join('/'),
    name: path.at(-1) as string,
    template,
    parent: path.slice(0, -1).join('/'),
  }));
  return { name: root.template, stacks, nodes: [...nodes.values()], edges: [...edges.values()] };
}

/** The edges that one stack's references make. */
class StackJoints {
  private readonly keys: Provider['dialect']['keys'];
  private readonly types: ReadonlyMap<string, string>;

  constructor(
    private readonly view: StackView,
    private readonly provider: Provider,
  ) {
    this.keys = provider.dialect.keys;
    this.types = new Map(view.resources.map(({ name, type }) => [name, type]));
  }

  /** A child that holds nothing is drawn as one node. */
  resources(): GraphNode[] {
    const { resources, children } = this.view;
    return resources.filter(({ name }) => !children.get(name)?.resources.length).map(({ name }) => this.resource(name));
  }

  joints(): Joint[] {
    const references = this.view.references();
    const reads = new Set(references.flatMap((each) => (each.output === undefined ? [] : [pairOf(each)])));
    return this.direct(references).flatMap((reference): Joint[] => {
      // An edge from one output of a stack says more than an edge from the whole stack.
      if (reference.output === undefined && reads.has(pairOf(reference)) && this.view.children.has(reference.to.name))
        return [];
      const [from, to] = [this.source(reference), this.user(reference.from)];
      // A parameter in a stack's tags or timeout says nothing of how stacks are joined.
      if (!from || !to || (from.kind === 'parameter' && to.kind === 'stack')) return [];
      if (reference.from.some((key) => /^depends_?on$/i.test(key))) return [{ from, to, kind: 'order' }];
      return [{ from, to, kind: from.stack === to.stack ? 'reference' : 'wiring' }];
    });
  }

  /** Follows references through what is not drawn, such as conditions and variables. */
  private direct(references: readonly Reference[]): Reference[] {
    const isDrawn = ({ to }: Reference): boolean =>
      to.section === this.keys.resources || to.section === this.keys.parameters;
    return references.flatMap((start) => {
      if (isDrawn(start)) return [start];
      const reached = new Set([start]);
      for (const { to } of reached) {
        if (to.section === this.keys.resources || to.section === this.keys.parameters) continue;
        for (const next of references) if (next.from[0] === to.section && next.from[1] === to.name) reached.add(next);
      }
      return [...reached].filter(isDrawn).map((end) => ({ ...end, from: start.from }));
    });
  }

  private source({ to, output }: Reference): GraphNode | undefined {
    if (to.section === this.keys.parameters) return this.port('parameter', [], to.name);
    const isOutput = output !== undefined && this.view.children.has(to.name);
    return isOutput ? this.port('output', [to.name], output) : this.resource(to.name);
  }

  private user(path: Path): GraphNode | undefined {
    const [section, name = '', ...rest] = path;
    if (section === this.keys.outputs) return this.port('output', [], name);
    if (section !== this.keys.resources) return undefined;
    const { parametersPath } = this.provider.nesting;
    const handed = isWithin(rest, parametersPath) ? rest[parametersPath.length] : undefined;
    if (handed !== undefined && this.view.children.has(name)) return this.port('parameter', [name], handed);
    const owner = this.types.has(name) ? name : this.view.resources.find((each) => isWithin(path, each.path))?.name;
    return owner === undefined ? undefined : this.resource(owner);
  }

  private resource(name: string): GraphNode {
    const { path } = this.view.stack;
    const id = pathText(path, [this.keys.resources, name]);
    if (this.view.children.has(name)) return { id, kind: 'stack', name, stack: [...path, name].join('/') };
    return { id, kind: 'resource', name, type: this.types.get(name) ?? '', stack: path.join('/') };
  }

  private port(kind: 'parameter' | 'output', below: Path, name: string): GraphNode {
    const path = [...this.view.stack.path, ...below];
    return { id: pathText(path, [this.keys[`${kind}s`], name]), kind, name, stack: path.join('/') };
  }
}

/** The declaration that refers, and what it refers to. */
function pairOf({ from, to }: Reference): string {
  return JSON.stringify([from[0], from[1], to.section, to.name]);
}
