import type { Commands } from '../command.js';

export const STACK_COMMANDS: Commands = {
  create: () => import('./create.js'),
  update: () => import('./update.js'),
  plan: () => import('./plan.js'),
  realize: () => import('./realize.js'),
  diff: () => import('./diff.js'),
  destroy: () => import('./destroy.js'),
  deploy: () => import('./deploy.js'),
  dev: () => import('./dev.js'),
  drift: () => import('./drift.js'),
  recover: () => import('./recover.js'),
  bootstrap: () => import('./bootstrap.js'),
  package: () => import('./package.js'),
  list: () => import('./list.js'),
  describe: () => import('./describe.js'),
  events: () => import('./events.js'),
  logs: () => import('./logs.js'),
  export: () => import('./export.js'),
  conf: () => import('./conf.js'),
};
