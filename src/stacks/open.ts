import type { Configuration } from '../config/load.js';
import { maskedSettings } from '../config/masked.js';
import type { OpenStacksOptions, Stacks } from './api.js';
import { bootstrapLocation } from './assets/bootstrap.js';
import { packageTemplate } from './assets/package.js';
import { developStack } from './code/dev.js';
import { stackLogs } from './code/logs.js';
import { graphStacks } from './deploy/graph.js';
import { deployStacks, destroyAll } from './deploy/index.js';
import { driftOfAll, stackDrift } from './drift/index.js';
import { createStack, planStack, updateStack } from './operations/change.js';
import { destroyStack } from './operations/destroy.js';
import { diffStack, diffTemplates } from './operations/diff.js';
import { describeStack, exportStack, listStacks, stackEvents } from './operations/queries.js';
import { realizePlan } from './operations/realize.js';
import { Session } from './operations/session.js';
import { recoverStack } from './recovery/index.js';

export function stacksOf(configuration: Configuration, options: OpenStacksOptions): Stacks {
  const session = new Session(configuration, options);
  return {
    create: (name, more = {}) => createStack(session, name, more),
    update: (name, more = {}) => updateStack(session, name, more),
    plan: (name, more = {}) => planStack(session, name, more),
    realize: (name, more = {}) => realizePlan(session, name, more),
    diff: (name, more = {}) => diffStack(session, name, more),
    diffTemplates: (file, against, more = {}) => diffTemplates(session, file, against, more),
    destroy: (name, more = {}) => destroyStack(session, name, more),
    drift: (name, more = {}) => stackDrift(session, name, more),
    driftAll: (more = {}) => driftOfAll(session, more),
    recover: (name, more = {}) => recoverStack(session, name, more),
    list: (more = {}) => listStacks(session, more),
    describe: (name, more = {}) => describeStack(session, name, more),
    events: (name, more = {}) => stackEvents(session, name, more),
    logs: (name, more = {}) => stackLogs(session, name, more),
    dev: (name, more = {}) => developStack(session, name, more),
    export: (name, more = {}) => exportStack(session, name, more),
    deploy: (names = [], more = {}) => deployStacks(session, names, more),
    destroyAll: (more = {}) => destroyAll(session, more),
    graph: () => graphStacks(session),
    bootstrap: (more = {}) => bootstrapLocation(session, more),
    package: (file, more = {}) => packageTemplate(session, file, more),
    conf: async () => maskedSettings(session.settings),
  };
}
