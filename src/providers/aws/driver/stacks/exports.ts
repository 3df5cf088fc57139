import { ifNotImported } from '../client/errors.js';
import type { Session } from '../client/session.js';

/** The stacks that import an export. */
export async function importersOf(session: Session, ExportName: string): Promise<string[]> {
  const importers = await session
    .all(
      `list the imports of '${ExportName}'`,
      (NextToken) => session.api.listImports({ ExportName, NextToken }),
      (page) => page.Imports,
    )
    .catch(ifNotImported);
  return importers ?? [];
}
