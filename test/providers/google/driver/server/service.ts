// Deployment Manager v2 as its discovery document and guides describe it. An operation moves one step each time it is read.
import { isDeepStrictEqual } from 'node:util';
import { addressOf, expand, fromYaml, leavesOf, resolve, toYaml } from './expansion.js';

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly reason = 'invalid',
  ) {
    super(message);
  }
}

const BASE = 'https://www.googleapis.com/deploymentmanager/v2/projects/demo/global';

export class Service {
  readonly deployments = new Map();
  readonly operations = [];
  /** The addresses of real resources, which outlive a deployment that abandons them. */
  readonly real = new Set<string>();
  /** The name of each resource whose real counterpart was deleted, by itself or to be replaced. */
  readonly deleted: string[] = [];
  /** How many reads of an operation show no progress. */
  slowness = 0;
  /** What the service calls a preview. */
  previewType: string | undefined = 'preview';
  private readonly running = new Map<string, Iterator<unknown>>();
  private ticks = 0;

  /** With an offset, as the service writes it. */
  private now() {
    return new Date(Date.UTC(2026, 0, 1) + ++this.ticks * 10).toISOString().replace('Z', '-08:00');
  }

  need(name: string) {
    const found = this.deployments.get(name);
    if (!found)
      throw new Refusal(404, `The object 'projects/demo/global/deployments/${name}' is not found.`, 'notFound');
    return found;
  }

  advance(name: string | undefined) {
    this.running.get(name ?? '')?.next();
  }

  /** Runs every operation to its end. */
  finish() {
    for (const work of this.running.values()) while (!work.next().done);
    this.running.clear();
  }

  insert(body, query) {
    if (this.deployments.has(body.name)) throw new Refusal(409, `'${body.name}' already exists`, 'duplicate');
    this.check(body);
    const shown = { id: `90071992547409930${this.ticks}`, name: body.name, insertTime: this.now() };
    const state = { shown, manifests: new Map(), resources: new Map() };
    this.deployments.set(body.name, state);
    return this.write(state, 'insert', body, query);
  }

  update(name: string, body, query) {
    const state = this.unlocked(name, body);
    if (body.name !== name) throw new Refusal(400, 'The body needs the name');
    if (body.target && state.previewed) throw new Refusal(400, 'Cancel the preview before sending a new target');
    if (!body.target && (!state.previewed || query.preview)) throw new Refusal(400, 'A target is required');
    this.check(body);
    return this.write(state, 'update', body, query);
  }

  cancelPreview(name: string, body) {
    const state = this.unlocked(name, body);
    if (!state.previewed) throw new Refusal(400, 'The deployment is not in preview');
    return this.start(state, 'cancelPreview', function* () {
      yield;
      for (const [id, resource] of state.resources) {
        delete resource.update;
        if (!resource.manifest) state.resources.delete(id);
      }
      state.previewed = state.shown.update = undefined;
    });
  }

  delete(name: string, query) {
    const state = this.unlocked(name);
    return this.start(state, 'delete', (operation) => this.remove(state, operation, query));
  }

  private check({ labels = [], target }) {
    if (!Array.isArray(labels)) throw new Refusal(400, 'labels is a list');
    const bad = labels.find(({ key }) => !/^[a-z]([-a-z0-9]*[a-z0-9])?$/.test(key));
    if (bad) throw new Refusal(400, `Invalid label key '${bad.key}'`);
    const files = target ? [target.config, ...target.imports] : [];
    if (files.some(({ content }) => typeof content !== 'string')) throw new Refusal(400, 'content is a string');
  }

  private unlocked(name: string, body?) {
    const state = this.need(name);
    if (state.shown.operation.status !== 'DONE') throw new Refusal(409, 'An operation is under way', 'conflict');
    if (body && body.fingerprint !== state.shown.fingerprint)
      throw new Refusal(412, 'Invalid fingerprint', 'conditionNotMet');
    return state;
  }

  private start(state, operationType: string, work) {
    const name = `operation-${this.ticks}`;
    const operation = { name, operationType, status: 'PENDING', targetId: state.shown.id, insertTime: this.now() };
    Object.assign(state.shown, { operation, fingerprint: btoa(name) });
    this.operations.unshift(operation);
    this.running.set(name, this.run(operation, work));
    return operation;
  }

  private *run(operation, work) {
    for (let wait = 0; wait < this.slowness; wait++) yield;
    operation.status = 'RUNNING';
    yield* work(operation);
    Object.assign(operation, { status: 'DONE', endTime: this.now() });
  }

  private write(state, type: string, body, query) {
    const isPreview = query.preview === 'true';
    return this.start(state, (isPreview && this.previewType) || type, (operation) =>
      this.deploy(state, operation, body, query, isPreview),
    );
  }

  private *deploy(state, operation, body, query, isPreview: boolean) {
    const version = body.target ? this.expand(state, operation, body.target, query) : state.previewed;
    if (!version) return;
    state.previewed = isPreview ? version : undefined;
    if (isPreview) return;
    Object.assign(state.shown, { labels: body.labels, description: body.description });
    // References are only filled in now, so a resource may change that the preview did not list.
    for (const resource of state.resources.values()) {
      const made = version.made.get(resource.name);
      if (resource.update || !made || resource.finalProperties === toYaml(made.properties)) continue;
      resource.update = { intent: 'UPDATE', manifest: state.shown.update.manifest, properties: resource.properties };
    }
    const waiting = [...state.resources.values()].filter(({ update }) => update);
    for (const { update } of waiting) update.state = 'PENDING';
    for (const resource of waiting) {
      if (operation.error) resource.update.state = 'ABORTED';
      else yield* this.change(state, operation, resource, version.made.get(resource.name));
    }
    if (operation.error) return;
    state.manifests.get(version.name).layout = toYaml(version.layout(true));
    state.shown.manifest = state.shown.update.manifest;
    state.shown.update = undefined;
  }

  private *remove(state, operation, query) {
    for (const resource of [...state.resources.values()]) {
      resource.update = { intent: query.deletePolicy ?? 'DELETE' };
      yield* this.change(state, operation, resource);
    }
    if (!operation.error) this.deployments.delete(state.shown.name);
  }

  /** The property `fail` fails a resource with that reason, and `stuck` fails its deletion. */
  private *change(state, operation, resource, made?) {
    const { update } = resource;
    update.state = 'IN_PROGRESS';
    yield;
    resource.updateTime = this.now();
    const reason = made
      ? made.properties.fail
      : update.intent === 'DELETE' && fromYaml(resource.properties ?? '{}')?.stuck;
    if (reason) {
      const reply = {
        ResourceType: resource.type,
        ResourceErrorCode: '400',
        ResourceErrorMessage: { code: 400, message: reason },
      };
      const location = `/deployments/${state.shown.name}/resources/${resource.name}`;
      const error = { errors: [{ code: 'RESOURCE_ERROR', location, message: JSON.stringify(reply) }] };
      Object.assign(update, { state: 'FAILED', error });
      Object.assign(operation, { error, httpErrorStatusCode: 400, httpErrorMessage: 'BAD REQUEST' });
    } else if (made) {
      const url = `https://www.googleapis.com${addressOf(made.type, resource.name, made.properties)}`;
      if (resource.url && resource.url !== url) this.erase(state, resource);
      const { manifest, properties } = update;
      Object.assign(resource, { url, type: made.type, manifest, properties, finalProperties: toYaml(made.properties) });
      delete resource.update;
      this.real.add(new URL(url).pathname);
    } else {
      if (update.intent === 'DELETE' && resource.url) this.erase(state, resource);
      state.resources.delete(resource.name);
    }
  }

  /** Deletes the real resource, and those that live inside it. */
  private erase(state, { url }) {
    for (const each of state.resources.values()) {
      if (!`${each.url}/`.startsWith(`${url}/`)) continue;
      if (this.real.delete(new URL(each.url).pathname)) this.deleted.push(each.name);
    }
  }

  private expand(state, operation, target, query) {
    const { shown, resources } = state;
    const name = `manifest-${this.ticks}`;
    const manifest = `${BASE}/deployments/${shown.name}/manifests/${name}`;
    const stored = { name, insertTime: this.now(), ...target };
    state.manifests.set(name, stored);
    try {
      const top = expand(target, { project: 'demo', deployment: shown.name });
      const leaves = leavesOf(top);
      const made = new Map(
        leaves.map(({ name, type, properties }) => [name, { type, properties: resolve(properties, top) }]),
      );
      if (made.size < leaves.length) throw new Error('two resources have one name');
      const layoutOf = (from, final: boolean) => ({
        resources: from.resources.map((each) =>
          each.resources ? { ...each, ...layoutOf(each, final) } : { name: each.name, type: each.type },
        ),
        outputs: from.outputs.map((each) => ({ ...each, ...(final && { finalValue: resolve(each.value, top) }) })),
      });
      stored.expandedConfig = toYaml({ resources: leaves });
      stored.layout = toYaml(layoutOf(top, false));
      shown.update = { manifest };
      const intend = (resource, intent: string, properties?) => {
        resource.update = { intent, state: 'IN_PREVIEW', manifest, properties: properties && toYaml(properties) };
      };
      for (const resource of resources.values()) {
        delete resource.update;
        if (!made.has(resource.name)) intend(resource, query.deletePolicy ?? 'DELETE');
      }
      for (const { name, type, properties } of leaves) {
        if (!resources.has(name)) resources.set(name, { name, type });
        const resource = resources.get(name);
        if (!resource.manifest) intend(resource, query.createPolicy ?? 'CREATE_OR_ACQUIRE', properties);
        else if (!isDeepStrictEqual([resource.type, fromYaml(resource.properties)], [type, properties]))
          intend(resource, 'UPDATE', properties);
      }
      return { name, made, layout: (final: boolean) => layoutOf(top, final) };
    } catch (error) {
      const message = `Manifest expansion encountered the following errors: ${(error as Error).message}\n${target.config.content}`;
      operation.error = { errors: [{ code: 'MANIFEST_EXPANSION_USER_ERROR', message }] };
      return undefined;
    }
  }
}
