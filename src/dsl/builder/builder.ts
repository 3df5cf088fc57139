import { SparkleError } from '../../support/errors.js';
import { checkOptions } from '../definitions/options.js';
import { describe, helper } from '../helpers/arguments.js';
import { assetHelpers } from '../helpers/assets.js';
import { blockHelpers } from '../helpers/blocks.js';
import { requestConnection } from '../helpers/connections.js';
import { expressionHelpers } from '../helpers/expressions.js';
import { extensionHelpers } from '../helpers/extensions.js';
import { nestHelpers } from '../helpers/nest.js';
import { nodeHelpers } from '../helpers/nodes.js';
import { resourceHelpers } from '../helpers/resources.js';
import type { Tree } from '../tree/tree.js';
import type { Host, SystemOptions } from './host.js';
import { NodeHandler } from './node.js';
import { Workspace } from './workspace.js';

/** Makes `t` for one template. It is the workspace's `root`. */
export function createBuilder(tree: Tree, host: Host): Workspace {
  const space = new Workspace(tree);
  const helpers = {
    ...nodeHelpers(space),
    ...expressionHelpers(space, host.provider),
    ...resourceHelpers(space),
    ...blockHelpers(space, host),
    ...nestHelpers(space, host),
    ...assetHelpers(space, host),
    ...extensionHelpers(space, host),
    state: (name: unknown): unknown => host.state(String(name)),
    system: helper(space, (_, command, ...rest) => {
      if (typeof command !== 'string') throw new SparkleError(`t.system takes a command, not ${describe(command)}`);
      const args: unknown[] = Array.isArray(rest[0]) ? rest[0] : [];
      const options = (Array.isArray(rest[0]) ? rest[1] : (rest[0] ?? rest[1])) ?? {};
      checkOptions('t.system', options, ['shell', 'cwd', 'env']);
      return host.system(command, args.map(String), options as SystemOptions);
    }),
  };
  space.takeCall = (key, args, origin) => requestConnection(space, key, args, origin);
  space.root = new NodeHandler(space, [], false, helpers).proxy();
  return space;
}
