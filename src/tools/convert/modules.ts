import { basename, extname } from 'node:path';
import { capitalise } from '../../support/names.js';
import type { Path } from '../../support/values.js';
import { OPENING } from './check.js';
import { Identifiers, stringText } from './quote.js';

/** One converted template. */
export interface Module {
  /** The code of a module that holds only this template. Its children are free variables there. */
  readonly code: string;
  /** What that code evaluates to. */
  readonly definition: object;
  readonly children: readonly ChildModule[];
}

export interface ChildModule extends Module {
  /** It starts with a capital, which the variables of resources never do. */
  readonly identifier: string;
}

/** Names the children of one conversion. Those whose code is the same become one template, nested several times. */
export class ChildModules {
  private readonly byCode = new Map<string, ChildModule>();
  private readonly identifiers = new Identifiers();

  /** Each comes after those that it nests. */
  get all(): ChildModule[] {
    return [...this.byCode.values()];
  }

  add(module: Module, stackPath: Path): ChildModule {
    const child = this.byCode.get(module.code) ?? {
      ...module,
      identifier: capitalise(this.identifiers.for(`${stackPath.join(' ')} template`)),
    };
    this.byCode.set(module.code, child);
    return child;
  }
}

/** One module, in which the children are constants above the root. */
export function asOneFile(root: Module, children: readonly ChildModule[]): string {
  const constants = children.map(({ identifier, code }) => `const ${identifier} = ${code.slice(OPENING.length)}\n`);
  return root.code.replace('export default ', (start) => constants.join('') + start);
}

/** A module for each template. The children's go beside `file`, and are named after it. */
export function asFiles(
  root: Module,
  children: readonly ChildModule[],
  file: string,
): { code: string; children: Record<string, string> } {
  const extension = extname(file);
  const stems = new Map<ChildModule, string>();
  for (const child of children) {
    const words = child.identifier.replace(/Template(\d*)$/, '$1').replace(/([a-z\d])([A-Z])/g, '$1-$2');
    const wanted = `${basename(file, extension)}-${words.toLowerCase()}`;
    let stem = wanted;
    for (let number = 2; [...stems.values()].includes(stem); number++) stem = `${wanted}-${number}`;
    stems.set(child, stem);
  }
  const withImports = (module: Module): string => {
    const imports = [...new Set(module.children)].map(
      (child) =>
        `import ${child.identifier} from ${stringText(`./${stems.get(child)}${extension.replace('ts', 'js')}`)};\n`,
    );
    return module.code.replace('\n', () => `\n${imports.join('')}`);
  };
  const files = children.map((child) => [`${stems.get(child)}${extension}`, withImports(child)]);
  return { code: withImports(root), children: Object.fromEntries(files) };
}
