import { hasCode } from '../client/errors.js';
import type { Session } from '../client/session.js';

/** The stacks that import an export. CloudFormation answers with an error where there are none. */
export async function importersOf(session: Session, ExportName: string): Promise<string[]> {
  try {
    return await session.all(
      `list the imports of '${ExportName}'`,
      (NextToken) => session.api.listImports({ ExportName, NextToken }),
      (page) => page.Imports,
    );
  } catch (error) {
    if (hasCode(error, /^ValidationError/) && /is not imported by any stack|does not exist/.test(error.reason))
      return [];
    throw error;
  }
}
