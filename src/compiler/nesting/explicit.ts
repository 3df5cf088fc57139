import { problemAt } from '../../dsl/origin.js';
import type { EmitContext } from '../../providers/contract/provider.js';
import { nearest, suggest } from '../../support/names.js';
import type { Composed } from '../compose/composed.js';
import type { Sources } from './sources.js';
import type { Wiring } from './wiring.js';

/** Renames a parent's explicit values to match the spelling of the child's parameters. */
export function matchExplicit(child: Composed, sources: Sources, wiring: Wiring, report: EmitContext): void {
  const stack = child.path.join('/');
  const given = Object.entries(wiring.handedTo(child)).map(([name, value]) => {
    const written = { stack: child, name };
    const port = wiring.declares(written) ? written : sources.parameter(child, name);
    return { name, value, written, port, origin: wiring.originOfHanded(written) };
  });
  const spellings = new Map<string, string>();
  for (const { name, value, written, port, origin } of given) {
    if (!port) {
      const declared = Object.keys(wiring.section(child, 'parameters'));
      const hint = nearest(name, declared) ? suggest(name, declared) : 'a compile-time value goes in compileParameters';
      report.warn(problemAt(origin, `the stack ${stack} declares no parameter '${name}'`, hint));
      continue;
    }
    const earlier = spellings.get(port.name);
    spellings.set(port.name, name);
    if (earlier !== undefined) {
      const message = `the stack ${stack} is given both '${earlier}' and '${name}', and takes '${name}'`;
      report.warn(problemAt(origin, message, 'spell the two alike'));
    }
    if (port !== written) wiring.hand(written, undefined, origin);
    if (port !== written || earlier !== undefined) wiring.hand(port, value, origin);
  }
}
