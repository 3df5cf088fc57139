import type { RunningCode } from '../../../contract/code.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import type { Session } from '../client/session.js';
import { listStackTree, requireStack } from '../stacks/lookup.js';
import { functionsOf } from './functions.js';
import { logsOf } from './logs.js';

/** Lambda and CloudWatch Logs. Each client is loaded when it is first needed. */
export function runningCode(session: Session): RunningCode {
  return {
    ...functionsOf(session),
    ...logsOf(session),
    resources: async (name) =>
      (await listStackTree(session, (await requireStack(session, name)).StackId)).flatMap(({ path, resources }) =>
        resources.flatMap(({ id, type, physicalId, status }) =>
          physicalId ? { path: pathOf(path, id), stack: path, id, type, physicalId, status } : [],
        ),
      ),
  };
}
