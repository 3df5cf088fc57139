// Corrections to what esbuild writes. None moves a line of code, so the source map stays right.

/** The line that opens a package's module. It holds none of the package's code. */
const PACKAGE_WRAPPER = /^ {2}(async )?"[^"]*node_modules\/[^"]+"\(/;
/** The first number of a mapping's segment, in base 64 with a continuation bit. `A` is zero. */
const SEGMENT_COLUMN = /(?<=^|,)[g-z\d+/]*[A-Za-f]/g;
const PLAIN_EXPORTS = 'module.exports = Object.defineProperty({ ...module.exports }, "__esModule", { value: true });\n';

/** The bundle names each module by its path, which for a package depends on where and how it was installed. */
export function withoutInstallPaths(text: string, inputs: readonly string[]): string {
  const packaged = new Set(inputs.filter((path) => path.includes('node_modules/')));
  return text.replace(/(?<=^\/\/ ).+$|(?<=^ {2}(?:async )?")[^"\n]+(?="\()/gm, (path) =>
    packaged.has(path) ? fromPackage(path) : path,
  );
}

/** So does the source map of that `code`: in its list of sources, and in the columns of the lines that hold a path. */
export function mapWithoutInstallPaths(map: string, code: string): string {
  const lines = code.split('\n');
  const withoutColumns = (segments: string, index: number): string =>
    PACKAGE_WRAPPER.test(lines[index] ?? '') ? segments.replace(SEGMENT_COLUMN, 'A') : segments;
  return map
    .replace(/(?<=^ {2}"sources": ).*/m, (sources) => sources.replace(/[^"]*node_modules\/[^"]*/g, fromPackage))
    .replace(/(?<=^ {2}"mappings": ")[^"]*/m, (mappings) => mappings.split(';').map(withoutColumns).join(';'));
}

/** esbuild makes an ES module's exports read-only, and a tracing layer must replace the handler in order to wrap it. */
export function withPlainExports(text: string): string {
  const end = /\/\/# sourceMappingURL=\S+\n$/.exec(text)?.index ?? text.length;
  return text.slice(0, end) + PLAIN_EXPORTS + text.slice(end);
}

function fromPackage(path: string): string {
  return path.slice(path.lastIndexOf('node_modules/'));
}
