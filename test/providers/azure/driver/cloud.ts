// The state of a simulated Azure Resource Manager. It carries changes out, with the engine in arm.ts.

import { randomUUID } from 'node:crypto';
import type { Loose } from '../../../../src/dsl/types/values.js';
import { DEPLOYMENTS, delta, expand, mapEntries } from './arm.js';

export { SUBSCRIPTION } from './arm.js';

const WRAPPER = { code: 'DeploymentFailed', message: 'At least one resource deployment operation failed.' };

const capitalised = (type) => ({ securestring: 'SecureString' })[type] ?? type[0].toUpperCase() + type.slice(1);

export class Cloud {
  readonly groups = new Set(['shop']);
  /** All by ID in lower case. */
  readonly resources = new Map<string, Loose>();
  readonly stacks = new Map<string, Loose>();
  readonly deployments = new Map<string, Loose>();
  /** The IDs of resources that cannot be deleted. */
  readonly locked = new Set<string>();
  /** Every resource that a stack has deleted, by ID in lower case. */
  readonly deleted: string[] = [];
  /** The `resourceGuid` that Azure gave each resource. It changes when the resource is created anew. */
  readonly guids = new Map<string, string>();
  /** Whether writes to a stack are refused unless they bypass the check. */
  isOutOfSync = false;
  /** What-if may skip these nested deployments too, may not say that it skipped any, and may not say where a change is from. */
  skipped: string[] = [];
  tellsSkipped = true;
  tellsDeployment = false;
  private readonly running = new Set<Generator>();
  private clock = Date.parse('2026-01-01T00:00:00Z');

  /** Every operation takes one more step. */
  tick() {
    for (const work of this.running) if (work.next().done) this.running.delete(work);
  }

  /** Runs every operation to its end. */
  finish() {
    while (this.running.size > 0) this.tick();
  }

  expand(scope, properties) {
    return expand(scope, properties, (id) => {
      if (!this.guids.has(id.toLowerCase()))
        this.guids.set(id.toLowerCase(), `g${this.now().replace(/\D/g, '').slice(8, 14)}`);
      return { resourceGuid: this.guids.get(id.toLowerCase()) };
    });
  }

  /** Deletes a resource and all that is in it. */
  erase(id: string) {
    const gone = [...this.resources.keys()].filter((each) => `${each}/`.startsWith(`${id.toLowerCase()}/`));
    for (const each of gone) for (const map of [this.resources, this.guids]) map.delete(each);
    return gone;
  }

  put(id, scope, name, body) {
    const expanded = this.expand(scope, body.properties);
    const { template, parameters, ...settings } = body.properties;
    const old = this.stacks.get(id.toLowerCase());
    const isSecret = (key) => /^secure/i.test(template.parameters[key].type);
    const shown = mapEntries(parameters, (entry, key) =>
      isSecret(key) && !entry.reference ? { type: 'SecureString' } : entry,
    );
    const { resources = [], deploymentId } = old?.properties ?? {};
    const stack = {
      ...{ id, name, location: body.location, tags: body.tags, systemData: { lastModifiedAt: this.now() } },
      properties: { ...settings, parameters: shown, resources, deploymentId },
      exported: {
        ...template,
        ...(template.parameters && {
          parameters: mapEntries(template.parameters, (each) => ({
            ...each,
            type: capitalised(each.type),
          })),
        }),
      },
    };
    Object.assign(stack.properties, { provisioningState: 'initializing', correlationId: randomUUID() });
    this.stacks.set(id.toLowerCase(), stack);
    this.running.add(this.deployStack(stack, scope, expanded));
    return stack;
  }

  remove(stack, deletes) {
    const { properties } = stack;
    Object.assign(properties, { provisioningState: 'deleting', correlationId: randomUUID() });
    const self = this;
    this.running.add(
      (function* () {
        yield;
        if (self.release(properties, [], deletes)) self.stacks.delete(stack.id.toLowerCase());
      })(),
    );
  }

  whatIf(scope, name, properties) {
    const changes: Loose[] = [];
    const diagnostics: Loose[] = [];
    const visit = (stack, deploymentId) => {
      for (const { id, physicalId: resourceId, definition, child, skipped, unidentified } of stack.resources) {
        if (unidentified) {
          changes.push({
            resourceId: id,
            changeType: 'Unsupported',
            unsupportedReason: 'Its ID cannot be calculated.',
          });
        } else if (child && (skipped || this.skipped.includes(id))) {
          diagnostics.push({
            level: 'Warning',
            code: 'NestedDeploymentShortCircuited',
            message: '',
            target: resourceId,
          });
        } else if (child) visit(child, resourceId);
        else {
          const old = this.resources.get(resourceId.toLowerCase());
          const differences = old ? delta(old, definition) : [];
          const changeType = !old ? 'Create' : differences.length > 0 ? 'Modify' : 'NoChange';
          changes.push({ resourceId, changeType, delta: differences, ...(this.tellsDeployment && { deploymentId }) });
        }
      }
    };
    visit(expand(scope, properties), `${scope}/providers/${DEPLOYMENTS}/${name}`);
    const others = [...this.resources.keys()].filter(
      (id) => !changes.some((each) => each.resourceId.toLowerCase() === id),
    );
    return {
      changes: [...changes, ...others.map((resourceId) => ({ resourceId, changeType: 'Ignore' }))],
      diagnostics: this.tellsSkipped ? diagnostics : [],
    };
  }

  private now() {
    this.clock += 1000;
    return new Date(this.clock).toISOString();
  }

  private *deployStack({ name, properties }, scope, expanded) {
    yield;
    const deploymentId = `${scope}/providers/${DEPLOYMENTS}/${name}-${randomUUID().slice(0, 5)}`;
    Object.assign(properties, { provisioningState: 'deploying', deploymentId });
    const made: string[] = [];
    const error = yield* this.deploy(deploymentId, expanded, randomUUID(), made);
    const added = made.filter((id) => !properties.resources.some((each) => each.id === id));
    properties.resources = [...properties.resources, ...added.map((id) => ({ id, status: 'managed' }))];
    if (error) {
      const outer = {
        code: 'DeploymentStackDeploymentFailed',
        message: 'One or more resources failed.',
        details: [error],
      };
      Object.assign(properties, { provisioningState: 'failed', error: outer });
    } else if (this.release(properties, made, properties.actionOnUnmanage.resources === 'delete')) {
      const { outputs } = this.deployments.get(deploymentId.toLowerCase()).properties;
      Object.assign(properties, { provisioningState: 'succeeded', outputs });
    }
  }

  /** A resource with `properties.fail` fails with that text. */
  private *deploy(id, expanded, correlationId, made) {
    const record = {
      id,
      properties: { provisioningState: 'Running', correlationId } as Loose,
      operations: [] as Loose[],
    };
    this.deployments.set(id.toLowerCase(), record);
    for (const { physicalId, type, definition, child } of expanded.resources) {
      const targetResource = { id: physicalId, resourceType: type, resourceName: definition.name };
      const state = {
        provisioningOperation: 'Create',
        provisioningState: 'Running',
        timestamp: this.now(),
        targetResource,
      };
      record.operations.unshift({ operationId: randomUUID(), properties: state });
      yield;
      const fail = definition.properties?.fail;
      const own = fail && {
        code: 'BadRequest',
        message: JSON.stringify({ error: { code: 'QuotaExceeded', message: fail } }),
      };
      const error = child ? yield* this.deploy(physicalId, child, correlationId, made) : own;
      const ending = { provisioningState: error ? 'Failed' : 'Succeeded', timestamp: this.now(), duration: 'PT1S' };
      Object.assign(state, ending, error && { statusMessage: { status: 'Failed', error } });
      if (error) {
        record.properties.provisioningState = 'Failed';
        return { ...WRAPPER, target: id, details: [error] };
      }
      if (!child) this.resources.set(physicalId.toLowerCase(), structuredClone(definition));
      if (!child) made.push(physicalId);
    }
    const outputs = Object.entries(expanded.outputs).map(([key, value]) => [
      key.toUpperCase(),
      { type: 'String', value },
    ]);
    Object.assign(record.properties, { provisioningState: 'Succeeded', outputs: Object.fromEntries(outputs) });
    return undefined;
  }

  private release(properties, kept, deletes) {
    const leaving = properties.resources.filter(({ id }) => !kept.includes(id));
    const isSecret = (id) => id.includes('/secrets/') && !leaving.some((each) => id.startsWith(`${each.id}/`));
    const stuck = leaving.filter(({ id }) => deletes && (this.locked.has(id) || isSecret(id)));
    const gone = leaving.filter((each) => !stuck.includes(each));
    if (deletes) for (const { id } of gone) this.deleted.push(...this.erase(id));
    properties[deletes ? 'deletedResources' : 'detachedResources'] = gone.map(({ id }) => ({ id }));
    properties.resources = properties.resources.filter((each) => !gone.includes(each));
    if (stuck.length === 0) return true;
    properties.failedResources = stuck.map(({ id }) => ({
      id,
      error: isSecret(id)
        ? { code: 'DeleteNotSupported', message: 'The resource type does not support delete.' }
        : { code: 'ScopeLocked', message: 'It is locked.' },
    }));
    properties.error = { code: 'DeploymentStackDeleteResourcesFailed', message: 'Some resources were not deleted.' };
    properties.provisioningState = 'failed';
    return false;
  }
}
