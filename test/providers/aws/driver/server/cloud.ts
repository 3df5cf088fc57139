// The stacks, and operations on them. An operation is a generator that moves on as the client polls.
// A `Custom::Fail` resource fails to be created, and a `Custom::Stuck` one to be deleted, with its `Reason`.

import { randomUUID } from 'node:crypto';
import { comparedWith } from './drift.js';
import { activeResources, bind, changedKeys, evaluate, readTemplate, replaces, STACK } from './evaluate.js';
import { exportConflict, exportValue } from './exports.js';
import { automaticImport, namedAlready } from './imports.js';
import { denial } from './policies.js';
import { invalid } from './wire.js';

export const arn = (kind: string, name: string) =>
  `arn:aws:cloudformation:us-east-1:123456789012:${kind}/${name}/${randomUUID()}`;

export class Cloud {
  stacks = [];
  changeSets = [];
  /** S3's objects, by `bucket/key`. */
  objects = new Map<string, string>();
  /** Each bucket's region. */
  buckets = new Map([['templates', 'us-east-1']]);
  /** By bucket: `owner`, `defaultKey`, and the headers that its policy `demands`. */
  bucketSettings = new Map();
  /** Every resource that was replaced or deleted, as `Child/Id`. */
  lost: string[] = [];
  /** A reason for which every nested change set fails. */
  nestedFailure?: string;
  /** A hook that fails every change set. */
  hook?: { name: string; reason: string };
  /** See imports.ts. */
  existing = [];
  /** A reason for which every import fails as it runs. */
  importFailure?: string;
  /** By the resource's path, a reason for which it cannot be rolled back. */
  rollbackFailures = new Map<string, string>();
  /** Parameter Store. */
  store = new Map<string, string>();
  /** The service's clock, which need not be the client's. */
  now = () => {
    this.clock = Math.max(this.clock + 1, Date.now());
    return new Date(this.clock);
  };
  private clock = 0;
  stepsPerPoll = 3;
  /** Small, so that every list is paged. */
  pageSize = 2;
  /** As moto: no events of resources, and nested stacks known by name. */
  plain = false;
  private running = new Set<Generator>();

  tick(steps = this.stepsPerPoll) {
    for (const operation of this.running) {
      for (let step = 0; step < steps && this.running.has(operation); step++) {
        if (operation.next().done) this.running.delete(operation);
      }
    }
  }

  start(operation: Generator) {
    this.running.add(operation);
    if (this.plain) this.tick(Number.POSITIVE_INFINITY);
  }

  /** Updates a stack at once, as somebody with the console would. */
  updateDirectly(stack, given = {}, template = stack.template) {
    const text = template === stack.template ? stack.text : JSON.stringify(template);
    Array.from(this.deploy(stack, this.target(text, { ...stack.values, ...given }), true));
  }

  /** A nested stack by its path from a root: `app/Child`. */
  at(path: string) {
    const [root, ...ids] = path.split('/');
    return ids.reduce((stack, id) => stack?.resources.get(id)?.child, this.find(root));
  }

  lookUp(name: string) {
    return this.stacks.find((each) => each.id === name || (each.name === name && each.status !== 'DELETE_COMPLETE'));
  }

  find(name: string, shownAs = `with id ${name}`) {
    const stack = this.lookUp(name);
    if (!stack) throw invalid(`Stack ${shownAs} does not exist`);
    return stack;
  }

  add(name: string, parent?) {
    const stack = { id: arn('stack', name), name, parent, created: this.now(), events: [], resources: new Map() };
    this.stacks.push(Object.assign(stack, { status: 'REVIEW_IN_PROGRESS', values: {}, tags: [], topics: [] }));
    return stack;
  }

  download(url: string) {
    const [, region, bucket, key = ''] = /^https:\/\/s3\.([\w-]+)\.amazonaws\.com\/([^/]+)\/(.+)$/.exec(url) ?? [];
    const text = this.buckets.get(bucket) === region && this.objects.get(`${bucket}/${decodeURIComponent(key)}`);
    if (!text) throw invalid(`S3 error: cannot read ${url}`);
    return text;
  }

  /** What a stack is to become. */
  target(text: string, given, rest = {}) {
    const template = readTemplate(text);
    const values = bind(template, given);
    const resolved = { ...values };
    for (const [name, { Type }] of Object.entries(template.Parameters ?? {})) {
      if (Type?.startsWith('AWS::SSM::')) resolved[name] = this.store.get(values[name]);
    }
    return { text, template, values, resolved, ...rest };
  }

  emit(stack, status: string, reason?: string, resource?) {
    if (!resource) Object.assign(stack, { status, reason });
    else if (this.plain) return;
    stack.events.unshift({
      StackId: stack.id,
      StackName: stack.name,
      EventId: randomUUID(),
      LogicalResourceId: resource?.id ?? stack.name,
      PhysicalResourceId: resource ? resource.physicalId : stack.id,
      ResourceType: resource?.type ?? STACK,
      Timestamp: this.now().toISOString(),
      ResourceStatus: status,
      ResourceStatusReason: reason,
    });
  }

  *deploy(stack, target, rollback: boolean) {
    const verb = stack.template ? 'UPDATE' : 'CREATE';
    const { text, template, values, resolved, tags, topics, triggers } = stack;
    if (/(?<!^ROLLBACK)_COMPLETE$/.test(stack.status))
      stack.stable = { text, template, values, resolved, tags, topics, triggers };
    if (template) stack.updated = this.now();
    for (const set of this.changeSets)
      set.isObsolete ||= (set.root ?? set).stack === stack && !(set.root ?? set).started;
    this.emit(stack, `${verb}_IN_PROGRESS`, 'User Initiated');
    const failed = yield* this.converge(stack, target, true);
    if (!failed) return this.emit(stack, `${verb}_COMPLETE`);
    const reason = failed.reason ?? `The following resource(s) failed to ${verb.toLowerCase()}: [${failed}]. `;
    if (rollback || stack.isCancelled) yield* this.rollBack(stack, reason);
    else this.emit(stack, target.skipped ? 'UPDATE_ROLLBACK_FAILED' : `${verb}_FAILED`, reason);
  }

  /** Returns to the last stable template, or deletes all if there was none. `skipped` are paths. */
  *rollBack(stack, reason: string, skipped: string[] = []) {
    const prefix = stack.stable ? 'UPDATE_' : '';
    stack.isCancelled = false;
    this.emit(stack, `${prefix}ROLLBACK_IN_PROGRESS`, reason);
    const failed = yield* stack.stable
      ? this.converge(stack, { ...stack.stable, skipped }, false)
      : this.removeAll(stack);
    if (failed) this.emit(stack, `${prefix}ROLLBACK_FAILED`, `The following resource(s) failed: [${failed}]. `);
    else this.emit(stack, `${prefix}ROLLBACK_COMPLETE`);
  }

  *destroy(stack, retained: string[] = []) {
    const { status } = stack;
    this.emit(stack, 'DELETE_IN_PROGRESS', 'User Initiated');
    // The deletion is called off, and the stack returns to the status that it had.
    const conflict = exportConflict(this, stack);
    if (conflict) return this.emit(stack, status, conflict);
    for (const id of retained) {
      this.emit(stack, 'DELETE_SKIPPED', undefined, stack.resources.get(id));
      stack.resources.delete(id);
    }
    const failed = yield* this.removeAll(stack);
    if (failed) this.emit(stack, 'DELETE_FAILED', `The following resource(s) failed to delete: [${failed}]. `);
    else this.emit(stack, 'DELETE_COMPLETE');
  }

  /** Gives the name of the resource that failed, if one did, or else a failure of the stack's own as `{ reason }`. */
  private *converge(stack, target, guarded: boolean) {
    Object.assign(stack, target);
    const imported = new Set<string>();
    const importValue = (name: string) => imported.add(name) && exportValue(this, name);
    const missingExport = () => [...imported].find((name) => exportValue(this, name) === undefined);
    const resolve = (value) =>
      evaluate(value, { ...target, importValue }, (id, attribute) => attributeOf(stack, id, attribute));
    const active = activeResources(target);
    const declared = Object.entries(active);
    const replaced = [];
    for (const [index, [id, { Type: type, Properties }]] of declared.entries()) {
      if (stack.isCancelled) return id;
      const path = `${stack.prefix ?? ''}${id}`;
      const old = comparedWith(stack.resources.get(id), target);
      const properties = resolve(Properties ?? {});
      if (missingExport()) return { reason: `No export named ${missingExport()} found` };
      const changed = target.skipped?.includes(path) ? [] : changedKeys(old?.properties, properties);
      // CloudFormation sends every child its template and values again, which undoes a direct update.
      if (old && changed.length === 0 && (type !== STACK || this.plain)) continue;
      const isReplaced = old && changed.some(replaces);
      const verb = old ? 'UPDATE' : 'CREATE';
      const resource = { id, type, physicalId: old?.physicalId, child: old?.child, properties };
      yield this.emit(stack, `${verb}_IN_PROGRESS`, undefined, resource);
      let reason = type === 'Custom::Fail' ? properties.Reason : undefined;
      if (target.skipped) reason ??= this.rollbackFailures.get(path);
      if (old && guarded) reason ??= denial(stack, id, isReplaced ? 'Replace' : 'Modify');
      if (isReplaced && target.noRollback) reason ??= 'Replacement type updates not supported with disable-rollback.';
      const adopted = !old && target.options?.importsExisting && automaticImport(this, active[id]);
      if (!old && !adopted && namedAlready(this, type, properties)) reason ??= `${id} already exists`;
      if (adopted) resource.physicalId = adopted;
      else if (type === STACK) reason ??= yield* this.nest(stack, resource, verb, target);
      else if (!old || isReplaced) resource.physicalId = `${stack.name}-${id}-${randomUUID().slice(0, 8)}`;
      if (!reason || resource.child) stack.resources.set(id, Object.assign(resource, { updated: this.now() }));
      if (!reason && isReplaced) replaced.push(old);
      yield this.emit(stack, `${verb}_${reason ? 'FAILED' : 'COMPLETE'}`, reason, resource);
      if (!reason) continue;
      const [next, { Type } = {}] = declared[index + 1] ?? [];
      if (next) this.emit(stack, 'CREATE_FAILED', 'Resource creation cancelled', { id: next, type: Type });
      return id;
    }
    const outputs = Object.entries(target.template.Outputs ?? {}).map(([key, { Value, Export }]) => ({
      key,
      value: resolve(Value),
      name: resolve(Export?.Name),
    }));
    const exports = Object.fromEntries(outputs.filter(({ name }) => name).map(({ name, value }) => [name, value]));
    const conflict = exportConflict(this, stack, exports);
    if (conflict) return { reason: conflict };
    const leaving = [...stack.resources.values()].reverse().filter(({ id }) => !active[id]);
    const kept = guarded && leaving.find(({ id }) => denial(stack, id, 'Delete'));
    if (kept) {
      yield this.emit(stack, 'DELETE_FAILED', denial(stack, kept.id, 'Delete'), kept);
      return kept.id;
    }
    Object.assign(stack, {
      imported,
      exports,
      outputs: Object.fromEntries(outputs.map(({ key, value }) => [key, value])),
      exportNames: Object.fromEntries(outputs.map(({ key, name }) => [key, name])),
    });
    if (stack.status.startsWith('UPDATE_') && !this.plain)
      yield this.emit(stack, stack.status.replace('IN_PROGRESS', 'COMPLETE_CLEANUP_IN_PROGRESS'));
    for (const old of replaced) yield* this.remove(stack, old);
    for (const old of leaving) {
      // What cannot be deleted in an update's clean-up leaves the stack all the same.
      yield* this.remove(stack, old);
      stack.resources.delete(old.id);
    }
  }

  private *nest(stack, resource, verb: string, { noRollback, options, skipped }) {
    resource.child ??= this.add(`${stack.name}-${resource.id}-${randomUUID().slice(0, 8)}`, stack);
    resource.child.prefix = `${stack.prefix ?? ''}${resource.id}/`;
    resource.physicalId = this.plain ? resource.child.name : resource.child.id;
    this.emit(stack, `${verb}_IN_PROGRESS`, 'Resource creation Initiated', resource);
    const { TemplateURL, Parameters = {} } = resource.properties;
    yield* this.deploy(
      resource.child,
      this.target(this.download(TemplateURL), Parameters, { noRollback, options, skipped }),
      false,
    );
    const { status, reason, id } = resource.child;
    return status.endsWith('FAILED') ? `Embedded stack ${id} was not successfully created: ${reason}` : undefined;
  }

  /** Gives the name of the resource that could not be deleted, if there is one. */
  private *removeAll(stack) {
    for (const resource of [...stack.resources.values()].reverse()) {
      if (!(yield* this.remove(stack, resource))) return resource.id;
      stack.resources.delete(resource.id);
    }
  }

  private *remove(stack, resource) {
    yield this.emit(stack, 'DELETE_IN_PROGRESS', undefined, resource);
    const { child } = resource;
    if (child && child.status !== 'DELETE_COMPLETE') yield* this.destroy(child);
    let reason = resource.type === 'Custom::Stuck' ? resource.properties.Reason : undefined;
    if (child?.status === 'DELETE_FAILED') reason = `Embedded stack ${child.id} was not successfully deleted`;
    if (!reason) this.lost.push(`${stack.prefix ?? ''}${resource.id}`);
    yield this.emit(stack, reason ? 'DELETE_FAILED' : 'DELETE_COMPLETE', reason, resource);
    return !reason;
  }
}

export function attributeOf(stack, id: string, attribute?: string) {
  const resource = stack?.resources.get(id);
  if (attribute?.startsWith('Outputs.')) return resource?.child.outputs[attribute.slice('Outputs.'.length)];
  if (typeof resource?.properties?.[attribute] === 'string') return resource.properties[attribute];
  return resource && (attribute ? `${resource.physicalId}.${attribute}` : resource.physicalId);
}
