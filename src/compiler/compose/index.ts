import { createBuilder } from '../../dsl/builder/builder.js';
import type { Host, NestRequest } from '../../dsl/builder/host.js';
import { layerOf } from '../../dsl/builder/layer.js';
import { at, runLayer } from '../../dsl/builder/scope.js';
import type { Workspace } from '../../dsl/builder/workspace.js';
import type { Body } from '../../dsl/definitions/definitions.js';
import { type Layer, type Origin, problemAt } from '../../dsl/origin.js';
import { Journal } from '../../dsl/tree/journal.js';
import { stepsTo, Tree } from '../../dsl/tree/tree.js';
import type { Blocks } from '../../packs/blocks.js';
import { placeOf } from '../../packs/rainbow.js';
import type { RankedTemplate } from '../../packs/template-file.js';
import type { TemplateRainbow } from '../../packs/templates.js';
import type { Provider } from '../../providers/contract/provider.js';
import { SparkleError } from '../../support/errors.js';
import type { Report } from '../emit/report.js';
import type { Project } from '../project.js';
import type { StateInputs } from '../state/inputs.js';
import { COMPILE_STATE, declaredBy, type State } from '../state/state.js';
import type { Composed } from './composed.js';
import { applyExisting } from './existing-resources.js';
import { exposeChild, importedPartsOf } from './imported-parts.js';
import { lineageOf } from './lineage.js';
import { PendingWork, type WaitOptions } from './pending-work.js';
import { placing } from './place-errors.js';
import { runCommand } from './system.js';

const MAX_NESTING = 32;

type Deferred = readonly [layer: Layer, block: Body];

/** What all the stacks of one compile share. */
export interface Composing extends WaitOptions {
  readonly project: Project;
  readonly blocks: Blocks;
  readonly provider: Provider;
  readonly inputs: StateInputs;
  readonly report: Report;
  readonly trace: boolean;
  /** Set once a template calls `t.asset`. */
  hasAssets?: boolean;
}

/** Runs a template's layers, then does the same for each stack that it nests. */
export async function compose(
  shared: Composing,
  rainbow: TemplateRainbow,
  parent?: Composed,
  request?: NestRequest,
): Promise<Composed> {
  const { project, provider } = shared;
  const path = parent && request ? [...parent.path, emittedName(parent, request)] : [];
  const pathInCode = parent && request ? [...parent.pathInCode, request.name] : [];
  const lineage = await lineageOf(project.templates, rainbow);
  const state = await shared.inputs.resolve({ path, pathInCode }, declaredBy(lineage), request);

  const tree = new Tree(provider.dialect, shared.trace ? new Journal() : undefined);
  const requests = new Map<string, NestRequest>();
  const layers: Layer[] = [];
  const deferred: Deferred[] = [];
  const exposed: { request: NestRequest; withdraw: () => boolean }[] = [];
  const host = hostFor(shared, state, requests, layers, deferred);
  const space = createBuilder(tree, host);
  const pendingWork = new PendingWork(space, project.moduleWork, shared);
  try {
    const unfinished = await pendingWork.around(async () => {
      for (const template of lineage) {
        const layer = layerOf(template, undefined, template.definition.casing === false);
        pendingWork.follow(layer);
        await runTemplate(template, layer, space, host);
        const { warnings, children } = importedPartsOf(template.definition);
        for (const warning of warnings) shared.report.warn(warning);
        for (const [name, child] of children) {
          const origin = { layer, place: child.definition.place };
          const request = { name, which: child.definition, compileParameters: {}, origin };
          host.nest(request);
          if (template !== lineage.at(-1)) exposed.push({ request, withdraw: exposeChild(tree, child, origin) });
        }
      }
      // A deferred block may defer another, which this loop then reaches too.
      for (const [layer, block] of deferred) await runBody(layer, block, space);
    });
    for (const problem of unfinished) shared.report.warn(problem);
    if (space.connections.length > 0) await (await import('./connections.js')).connect(space, shared);
  } finally {
    space.close();
  }

  // An embedded child that a layer has edited stays data.
  for (const { request, withdraw } of exposed) {
    if (!withdraw() && requests.get(request.name) === request) requests.delete(request.name);
  }

  const existing = applyExisting(space, shared.report);
  if (existing.keptNames.size > 0) await shared.provider.prepareKeptNames?.();
  const top = lineage.at(-1) as RankedTemplate;
  const own: Origin = { layer: layerOf(top), place: () => placeOf(top) };
  const recorded = state.recorded();
  const { keys } = provider.dialect;
  if (recorded) tree.set(stepsTo([keys.outputs, COMPILE_STATE]), { value: recorded }, { origin: own, exact: false });

  const origin = request?.origin ?? own;
  const composed: Composed = {
    template: rainbow.name,
    path,
    pathInCode,
    parent,
    children: new Map(),
    tree,
    origin,
    layers,
    ...existing,
  };
  for (const child of requests.values()) {
    // A later layer may have removed the stack, or put another resource in its place.
    const name = emittedName(composed, child);
    const isGone = name === child.name && [...existing.keptNames.values()].includes(name);
    if (isGone || tree.contentAt(stepsTo([keys.resources, name, keys.type])) !== provider.nesting.type) continue;
    composed.children.set(name, await composeChild(shared, composed, child));
  }
  return composed;
}

function emittedName({ keptNames }: Composed, { name }: NestRequest): string {
  return keptNames.get(name) ?? name;
}

async function composeChild(shared: Composing, parent: Composed, request: NestRequest): Promise<Composed> {
  const { which, origin } = request;
  const found = await placing(
    () => problemAt(origin, ''),
    () => shared.project.templates.find(which, shared.provider.name, origin.layer.file),
  );
  if (parent.path.length < MAX_NESTING) return compose(shared, found, parent, request);

  const chain = [found.name];
  for (let above: Composed | undefined = parent; above; above = above.parent) chain.unshift(above.template);
  const again = chain.lastIndexOf(found.name, -2);
  const cause = again < 0 ? '' : `: the template '${found.name}' nests itself (${chain.slice(again).join(' → ')})`;
  const hint = again < 0 ? 'flatten the tree of stacks' : 'end the recursion with a compile-time parameter';
  throw new SparkleError(problemAt(origin, `stacks are nested more than ${MAX_NESTING} deep${cause}`, hint));
}

/** Runs a template's body, then its components in the order of loading, then its overrides. */
async function runTemplate(template: RankedTemplate, layer: Layer, space: Workspace, host: Host): Promise<void> {
  const { body, components, overrideBodies } = template.definition;
  host.started(layer);
  await runBody(layer, body, space);
  for (const { which, place } of components) {
    const caller: Origin = { layer, place };
    const rainbow = host.rainbow('component', which);
    if (rainbow.length === 0) at(caller, () => host.missing('component', which));
    for (const placed of rainbow) {
      const inner = layerOf(placed, caller);
      host.started(inner);
      await runBody(inner, placed.definition.body, space);
    }
  }
  for (const override of overrideBodies) await runBody(layer, override, space);
}

async function runBody(layer: Layer, body: Body | undefined, space: Workspace): Promise<void> {
  await runLayer(layer, async () => {
    await body?.(space.root);
    await space.pending.settle();
  });
}

function hostFor(
  shared: Composing,
  state: State,
  requests: Map<string, NestRequest>,
  layers: Layer[],
  deferred: Deferred[],
): Host {
  const { project, blocks, provider, trace } = shared;
  return {
    provider: provider.name,
    nesting: provider.nesting,
    rainbow: (kind, which) => blocks.rainbow(kind, which, provider.name),
    missing: (kind, which, alsoKnown) => blocks.missing(kind, which, provider.name, alsoKnown),
    nameOf: (definition) => blocks.place(definition).name,
    state: (name) => state.get(name),
    nest: (request) => requests.set(request.name, request),
    system: (command, args, options) => runCommand(project.home, command, args, options),
    usesAssets(): void {
      shared.hasAssets = true;
      if (provider.assets) return;
      throw new SparkleError({
        message: `the provider '${provider.name}' cannot upload files, so t.asset is not available`,
        hint: "upload the file with the cloud's own tools, and pass its address as a parameter",
      });
    },
    warn: (problem) => shared.report.warn(problem),
    defer: (layer, block) => void deferred.push([layer, block]),
    started: (layer) => trace && layers.push(layer),
  };
}
